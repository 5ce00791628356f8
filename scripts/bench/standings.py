"""What the contests found: each in full, and then the tables and the picture of the docs."""

import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from scripts.bench.contests import CONTESTS, Contest, Entry, Heat, heats
from scripts.bench.measuring import milliseconds, print_table

# An inlier-error ratio up to this counts as the right fit.
RIGHT = 1.05

Results = list[tuple[Contest, list[Heat]]]


def run_contests(names: Sequence[str], picture: Path | None) -> None:
    results: Results = [(contest, []) for contest in CONTESTS if contest.ours in names]
    for contest, done in results:
        quality = "Inlier-error ratio" if contest.by_inliers else "Objective over ours"
        header = ["Size", "Fit", "Time", "Over ours", "Memory", quality]
        print_table(contest.title, header, _in_full(contest, done))
    for title, general in (("Beside the peers", False), ("General fits", True)):
        if alike := [each for each in results if each[0].is_general == general]:
            sizes = [heat.size for heat in alike[0][1]]
            header = ["Ours", "Peer", *sizes, "Geometric mean", "Peer's objective over ours"]
            print_table(title, header, (line for each in alike for line in _lines(*each)))
    if picture is not None:
        _draw(results, picture)


def _in_full(contest: Contest, done: list[Heat]) -> Iterator[list[str]]:
    """Runs the heats, and adds them to `done`."""
    for heat in heats(contest):
        done.append(heat)
        ours = heat.entries[contest.ours]
        for name, entry in heat.entries.items():
            size = heat.size * (entry is ours)
            if isinstance(entry, str) or isinstance(ours, str):
                yield [size, name, str(entry), "", "", ""]
                continue
            yield [
                *(size, name, milliseconds(entry.run.seconds)),
                _times(entry.run.seconds / ours.run.seconds) * (entry is not ours),
                f"{entry.run.memory / 1e6:.0f} MB",
                f"{entry.quality:,.4f}" + _fault(contest, entry),
            ]


def _lines(contest: Contest, done: list[Heat]) -> Iterator[list[str]]:
    """One for each peer. The first also has our times."""
    for line, (label, names) in enumerate(contest.peers.items()):
        cells, ratios, qualities = [], [], []
        for heat in done:
            ours, peer = heat.entries[contest.ours], _fastest(heat, names)
            if isinstance(ours, str) or isinstance(peer, str):
                cells.append(str(ours if isinstance(ours, str) else peer))
                continue
            ratios.append(peer.run.seconds / ours.run.seconds)
            qualities.append(peer.quality)
            time = f"{milliseconds(ours.run.seconds)}{_fault(contest, ours)}, " * (not line)
            cells.append(time + _times(ratios[-1]) + _fault(contest, peer))
        mean = f"**{_times(statistics.geometric_mean(ratios))}**" if ratios else ""
        ends = [] if contest.by_inliers else sorted(qualities)
        quality = "–".join(dict.fromkeys(f"{end:.4f}" for end in ends[:1] + ends[-1:]))
        yield [f"`{contest.ours}`" * (not line), label, *cells, mean, quality]


def _fastest(heat: Heat, names: Sequence[str]) -> Entry | str:
    entries = [heat.entries.get(name, "") for name in names]
    finished = (entry for entry in entries if isinstance(entry, Entry))
    return min(finished, key=lambda entry: entry.run.seconds, default=None) or entries[0]


def _fault(contest: Contest, entry: Entry) -> str:
    is_judged = contest.by_inliers and not contest.is_general
    return ", wrong fit" * (is_judged and bool(entry.quality > RIGHT))


def _times(ratio: float) -> str:
    return f"{ratio:,.{(ratio < 9.95) + (ratio < 0.995)}f}×"


def _draw(results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    columns = min(len(results), 4)
    rows = -(-len(results) // columns)
    figure = Figure(figsize=(3 * columns, 2.8 * rows), layout="constrained")
    for number, (contest, done) in enumerate(results, 1):
        axes = figure.add_subplot(rows, columns, number)
        lines: dict[str, list[tuple[int, float]]] = {}
        for heat in done:
            for name, entry in heat.entries.items():
                if isinstance(entry, Entry):
                    lines.setdefault(name, []).append((heat.values, entry.run.seconds))
        for name, line in lines.items():
            style: dict[str, Any] = {"color": "black"} if name == contest.ours else {"ls": "--"}
            axes.loglog(*zip(*sorted(line), strict=True), marker="o", label=name, **style)
        axes.set(title=contest.title, xlabel="rows × columns", ylabel="seconds")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(fontsize=7, frameon=False)
    figure.savefig(path, dpi=100)
