"""Pairing stored fits with today's tasks, and choosing a sample of them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from hpfit_cli.collections.checksum import GOLDEN
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import FitTask
from hpfit_cli.experiments.store.records import (
    UNLICENSED,
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedMethod,
)
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, ScoredFit
from hpfit_cli.experiments.store.sharing import without_folders

T = TypeVar("T")
# A row's sample has so many fits, or one at each point of its grid, as far as its seconds last.
_FITS, _SECONDS = 8, 1.0
# What a fit costs besides its own time.
_OVERHEAD = 0.005


class Pair(NamedTuple):
    """A stored fit with its `scores` by name; and its task, with its scores' `keys` by name."""

    row: str
    fit: FitRecord
    dataset: DatasetRecord
    scores: Mapping[str, Any]
    task: FitTask
    keys: Mapping[str, str]


def paired(experiment: Experiment, stored: ExperimentFits) -> Iterator[Pair]:
    """Keys change with the code, so a fit is known by its row, its dataset and its turn there."""
    tasks = {(task.labels[0], task.key): task for task in experiment.fits}
    today = rows_of(experiment.plan)
    fits = ((group.datasets, rows) for group in stored.groups for rows in group.methods)
    for (name, then), (datasets, rows) in zip(rows_of(stored.plan).items(), fits, strict=True):
        if (now := today.get(name)) is None:
            continue
        of_row = [tasks[now.label, key] for key in now.fits]
        names = [task.dataset.source.name for task in of_row]
        by_turn = dict(zip(_with_turns(names), of_row, strict=True))
        turns = _with_turns(datasets[each.fit.dataset].name for each in rows)
        keys = now.scores | now.metrics
        for each, turn in zip(rows, turns, strict=True):
            dataset = datasets[each.fit.dataset]
            # An unfinished run has gaps, over which turns cannot be counted.
            is_in_place = names[each.place : each.place + 1] == [dataset.name]
            if task := of_row[each.place] if is_in_place else by_turn.get(turn):
                yield Pair(name, each.fit, dataset, _scores(then, each), task, keys)


def plan_changes(now: Plan, then: Plan) -> Iterator[str]:
    """How the config now asks for other tables than the stored ones."""
    rows = rows_of(now), rows_of(then)
    metrics = ([f"the metric {each.name}" for each in plan.metrics] for plan in (now, then))
    asked, stored = ([*each, *more] for each, more in zip(rows, metrics, strict=True))
    yield from (f"{name} is no longer in the config" for name in stored if name not in asked)
    yield from (f"{name} is new in the config" for name in asked if name not in stored)
    for name, row in rows[0].items():
        if name in rows[1] and (count := len(rows[1][name].fits)) != len(row.fits):
            yield f"the config asks for {len(row.fits):,} fits of {name}, and not {count:,}"


def ended_on_the_clock(fit: FitRecord) -> bool:
    is_late = (fit.seconds or 0) >= fit.time_limit
    return is_late or fit.status == "time_limit" or fit.outcome in ("timed_out", "no_solution")


def is_repeatable(fit: FitRecord) -> bool:
    return not (ended_on_the_clock(fit) or (fit.reason or "").startswith(UNLICENSED))


def by_row(pairs: Iterable[Pair]) -> dict[str, list[Pair]]:
    rows: dict[str, list[Pair]] = {}
    for pair in pairs:
        rows.setdefault(pair.row, []).append(pair)
    return rows


def sample_of(pairs: Iterable[Pair], seconds: float = _SECONDS) -> list[Pair]:
    """Each row has its quickest fit in it, however slow that is."""
    return [pair for row in by_row(pairs).values() for pair in _sample_of_row(row, seconds)]


def _sample_of_row(pairs: Sequence[Pair], seconds: float) -> list[Pair]:
    def cost(pair: Pair) -> float:
        """A failure has no time, and may have taken all of it."""
        return _OVERHEAD + (pair.fit.time_limit if pair.fit.seconds is None else pair.fit.seconds)

    chosen = [quickest := min(pairs, key=cost)]
    pairs = [pair for pair in pairs if cost(pair) <= seconds / 2]
    # Every beginning of this order covers the size classes evenly.
    spread = [pairs[at] for at in sorted(range(len(pairs)), key=lambda at: at * GOLDEN % 1)]
    turns = [turn for _, turn in _with_turns(str(pair.dataset.parameters) for pair in spread)]
    for turn, pair in sorted(zip(turns, spread, strict=True), key=lambda each: each[0]):
        if pair is not quickest and cost(pair) <= seconds / 2 and (len(chosen) < _FITS or not turn):
            chosen.append(pair)
            seconds -= cost(pair)
    return chosen


def rows_of(plan: Plan) -> dict[str, PlannedMethod]:
    labels = _with_turns(group.label for group in plan.groups)
    rows = {
        f"{row.label} on {label}" + f" ({turn + 1})" * bool(turn): row
        for (label, turn), group in zip(labels, plan.groups, strict=True)
        for row in group.methods
    }
    return dict(
        zip(without_folders([*rows]), rows.values(), strict=True)
    )  # As an archive has them.


def _scores(row: PlannedMethod, scored: ScoredFit) -> dict[str, Any]:
    """The config's metrics come first, and win over a paper's measure of the same name."""
    metrics = dict(zip(row.metrics, scored.values, strict=True))
    return metrics | scored.fit.scores | metrics


def _with_turns(names: Iterable[T]) -> Iterator[tuple[T, int]]:
    """Each with the number of times that it came before."""
    seen = Counter[Hashable]()
    for name in names:
        yield name, seen[name]
        seen[name] += 1
