"""Each method beside its peers. Every objective is recomputed here, from the coefficients."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from hpfit.core.arrays import Floats
from hpfit.core.problem import Problem
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.general import AroundHyperplane
from scripts.bench.measuring import (
    SUBSETS,
    Run,
    measure,
    milliseconds,
    print_table,
    regression_data,
)

REGRESSION_SIZES = [(200, 5), (2000, 10), (10_000, 20), (50_000, 5)]
GENERAL_SIZES = [(500, 50), (2000, 300), (4000, 1000)]
# An inlier-error ratio up to this counts as the right fit.
RIGHT = 1.05

Objective = Callable[[Floats, Dataset], float]
Times = dict[str, dict[str, dict[int, float]]]


def _covered(errors: Floats, data: Dataset) -> Floats:
    return np.sort(errors)[: (len(errors) + data.points.shape[1] + 1) // 2]


def _s_scale(errors: Floats, data: Dataset) -> float:
    def excess(scale: float) -> float:
        loss = 1 - (1 - np.minimum((errors / (1.54764 * scale)) ** 2, 1)) ** 3
        return loss.sum() - (len(errors) - data.points.shape[1]) / 2

    return brentq(excess, 1e-6, 1e6)


def _inlier_ratio(errors: Floats, data: Dataset) -> float:
    problem = Problem(data.points, data.regression)
    best = problem.errors(problem.least_squares(data.inliers))
    return np.square(errors[data.inliers]).sum() / np.square(best[data.inliers]).sum()


class Contest(NamedTuple):
    """With `fastest`, only the faster peer at each size counts."""

    ours: str
    peers: Sequence[str]
    objective: Objective
    options: dict[str, Any]
    fastest: bool = False


def _trimmed_squares(errors: Floats, data: Dataset) -> float:
    return np.square(_covered(errors, data)).sum()


CONTESTS = [
    Contest("fast-lts", ["ltsReg"], _trimmed_squares, {"n_starts": 500}),
    Contest("fast-s", ["lmrob.S"], _s_scale, {"n_starts": 500}),
    Contest("lts-sampled", ["lqs, lts"], _trimmed_squares, {"n_starts": SUBSETS}),
    Contest("lqs-sampled", ["lqs, lqs"], lambda e, d: _covered(e, d)[-1], {"n_starts": SUBSETS}),
    Contest("lad", ["rq, br", "rq, fn"], lambda errors, _: errors.sum(), {}, fastest=True),
    Contest("auto", ["ltsReg, reweighted", "lmrob", "RANSAC", "RLMDetS"], _inlier_ratio, {}),
    Contest("cb", ["three SVDs"], _inlier_ratio, {"general": True}),
]


class _FixedSize(AroundHyperplane):
    """Unclustered, with a fifth of the rows as outliers."""

    def _counts(self, random: np.random.RandomState) -> tuple[int, int, int]:
        rows, columns = self.columns
        return rows - rows // 5, rows // 5, columns


def _datasets(general: bool) -> Iterator[tuple[str, Dataset]]:
    for rows, columns in GENERAL_SIZES if general else REGRESSION_SIZES:
        size = f"{rows:,} × {columns:,}"
        if general:
            yield size, _FixedSize((rows, columns), None, False).draw(np.random.RandomState(0))
        else:
            yield size, regression_data(rows, columns)


def _reached(contest: Contest, run: Run, data: Dataset) -> float:
    X, y = data.arguments()
    return contest.objective(np.abs(run.beta[0] + X @ run.beta[1:] - (0 if y is None else y)), data)


def _rows(contest: Contest, times: dict[str, dict[int, float]]) -> Iterator[list[str]]:
    ratios: dict[str, list[float]] = {}
    for size, data in _datasets(contest.options.get("general", False)):
        ours = measure(contest.ours, data.points, **contest.options)
        if isinstance(ours, str):
            yield [size, contest.ours, ours, "", "", ""]
            continue
        runs = {contest.ours: ours} | {name: measure(name, data.points) for name in contest.peers}
        finished = [run.seconds for run in list(runs.values())[1:] if isinstance(run, Run)]
        for name, run in runs.items():
            if isinstance(run, str):
                yield ["", name, run, "", "", ""]
                continue
            times.setdefault(name, {})[data.points.size] = run.seconds
            value, ratio = _reached(contest, run, data), run.seconds / ours.seconds
            if contest.objective is not _inlier_ratio:
                value /= _reached(contest, ours, data)
            if run is not ours and not (contest.fastest and run.seconds > min(finished)):
                ratios.setdefault("the faster" if contest.fastest else name, []).append(ratio)
            wrong = contest.ours == "auto" and float(value) > RIGHT
            yield [
                *(size * (run is ours), name, milliseconds(run.seconds)),
                *(f"{ratio:.1f}×" * (run is not ours), f"{run.memory / 1e6:.0f} MB"),
                f"{value:,.4f}" + " (wrong fit)" * wrong,
            ]
    for name, of_peer in ratios.items():
        yield [
            f"mean of {len(of_peer)}",
            name,
            "",
            f"**{statistics.geometric_mean(of_peer):.1f}×**",
            "",
            "",
        ]


def run_contests(names: Sequence[str], picture: Path | None) -> None:
    times: Times = {}
    for contest in CONTESTS:
        if not names or contest.ours in names:
            by_inliers = contest.objective is _inlier_ratio
            quality = "Inlier-error ratio" if by_inliers else "Objective over ours"
            header = ["Size", "Fit", "Time", "Over ours", "Memory", quality]
            print_table(contest.ours, header, _rows(contest, times.setdefault(contest.ours, {})))
    if picture is not None:
        _draw(times, picture)


def _draw(times: Times, path: Path) -> None:
    from matplotlib.figure import Figure

    columns = min(len(times), 4)
    rows = -(-len(times) // columns)
    figure = Figure(figsize=(3 * columns, 2.8 * rows), layout="constrained")
    for number, (ours, lines) in enumerate(times.items(), 1):
        axes = figure.add_subplot(rows, columns, number)
        for name, line in lines.items():
            style: dict[str, Any] = {"color": "black"} if name == ours else {"linestyle": "--"}
            axes.loglog(*zip(*sorted(line.items()), strict=True), marker="o", label=name, **style)
        axes.set(title=ours, xlabel="rows × columns", ylabel="seconds")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(fontsize=7, frameon=False)
    figure.savefig(path, dpi=100)
