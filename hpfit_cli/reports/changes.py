"""What differs, beyond noise, between two runs of an experiment."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hpfit_cli.reports.comparison import inference
from hpfit_cli.reports.comparison.outcomes import Series, series_of, values_of
from hpfit_cli.reports.comparison.tables import beyond_name
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.measures import MEASURES, Measure
from hpfit_cli.reports.results import MethodResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.support.fingerprint import digest

# A smaller change of a mean or a median is not listed, however sure it is.
LEAST_CHANGE = 0.01
# A machine's own speed varies from run to run, and no test within one pair of runs can see that.
LEAST_TIME_FACTOR = 2.0
_TIME = replace(MEASURES["time"], name="seconds", ratio=True)


class Change(NamedTuple):
    """`p` is that of its test. It is listed only if that is small, and it `is_large`."""

    place: tuple[str, ...]
    what: str
    before: float | None
    after: float | None
    datasets: int
    p: float
    is_worse: bool
    is_large: bool = True


class Comparison(NamedTuple):
    """`compared` counts the rows of tables that both have, and `unmatched` names the others.

    Of the `values` that either has for the same fits, times apart, so many are `identical`.
    """

    changes: list[Change]
    compared: int
    unmatched: list[str]
    values: int
    identical: int


def compared(before: Results, after: Results) -> Comparison:
    """With every test made. `beyond_noise` picks among those of all experiments."""
    rows = [
        {
            (group.label, m.planned.label): m
            for group in each.groups
            for m in group.methods
            if m.trials
        }
        for each in (before, after)
    ]
    measures = [
        {m.name: m for m in (*KINDS[r.plan.report].measures(r), _TIME)} for r in (before, after)
    ]
    shared = [(measures[0][name], now) for name, now in measures[1].items() if name in measures[0]]
    labels = [[" on ".join(key[::-1]) for key in each] for each in rows]
    first, second = ([*labels[side], *measures[side]] for side in (0, 1))
    unmatched = [
        f"{after.plan.name}: {name} is only in the {side} folder"
        for side, names, other in (("first", first, second), ("second", second, first))
        for name in names
        if name not in other
    ]
    keys = [key for key in rows[1] if key in rows[0]]
    changes = [
        change._replace(place=(after.plan.name, *key))
        for key in keys
        for change in _of_row(
            rows[0][key], rows[1][key], shared, before.plan.seed == after.plan.seed
        )
    ]
    same = [each for key in keys for each in _identical(rows[0][key], rows[1][key], shared)]
    return Comparison(
        changes, len(keys), unmatched, sum(map(len, same)), int(sum(map(np.sum, same)))
    )


def beyond_noise(changes: Sequence[Change]) -> list[Change]:
    """With p-values that allow for the number of tests."""
    adjusted = inference.holm([change.p for change in changes])
    found = (
        change._replace(p=p) for change, p in zip(changes, adjusted, strict=True) if p is not None
    )
    return [change for change in found if change.p < 1 - inference.LEVEL and change.is_large]


def _of_row(
    before: MethodResults,
    after: MethodResults,
    measures: Sequence[tuple[Measure, Measure]],
    same_seed: bool,
) -> Iterator[Change]:
    sides, units = _matched(before.trials, after.trials)
    if not (count := int(units[0].max(initial=-1)) + 1):
        return

    def series(side: int, measure: Measure, judged_as: Measure) -> Series:
        failed = np.array([trial.fit.outcome != "fitted" for trial in sides[side]])
        return series_of(judged_as, values_of(sides[side], measure), failed, units[side], count)

    then, now = series(0, _TIME, _TIME), series(1, _TIME, _TIME)
    for change in _of_shares("failed (%)", then.failed, now.failed):
        # On the same data, an error where there was none is no matter of chance.
        errs = any(trial.fit.outcome in ("failed", "crashed") for trial in sides[1])
        yield change._replace(p=0.0) if same_seed and errs and not then.failed.any() else change
    processors = [{t.fit.environment.get("processor") for t in trials} for trials in sides]
    for old, new in measures:
        if new.name == _TIME.name and processors[0] != processors[1]:
            continue
        then, now = series(0, old, new), series(1, new, new)
        yield from _of_values(then, now)
        fitted = ~(then.failed | now.failed)
        lacked, lacks = ~then.known[fitted], ~now.known[fitted]
        # On the same data, nor is a value that has gone. Nor are all of them, on any data.
        is_sure = (lacks & ~lacked).any() and (same_seed or lacks.all())
        for change in _of_shares(f"no {new.name} (%)", lacked, lacks):
            yield change._replace(p=0.0, is_worse=True) if is_sure else change
        if new.limit is not None:
            both = (then.known | then.failed) & (now.known | now.failed)
            yield from _of_shares(
                f"{new.name} {beyond_name(new)}", then.beyond[both], now.beyond[both]
            )


def _identical(
    before: MethodResults, after: MethodResults, measures: Sequence[tuple[Measure, Measure]]
) -> Iterator[np.ndarray]:
    """For each measure but the times, whether each fit has the same value of it."""
    sides: list[dict[Hashable, list[Trial]]] = [{}, {}]
    for side, trials in zip(sides, _matched(before.trials, after.trials)[0], strict=True):
        for each in trials:
            part = each.dataset.name, digest(each.dataset.parameters), each.dataset.fold
            side.setdefault(part, []).append(each)
    pairs = [pair for at in sides[0] for pair in zip(sides[0][at], sides[1][at], strict=False)]
    for old, new in measures:
        then, now = values_of([a for a, _ in pairs], old), values_of([b for _, b in pairs], new)
        # A time may go by any label.
        if not np.array_equal(now, values_of([b for _, b in pairs], _TIME), equal_nan=True):
            yield (then == now)[~(np.isnan(then) & np.isnan(now))]


def _matched(*sides: list[Trial]) -> tuple[list[list[Trial]], list[np.ndarray]]:
    """The trials on data that both runs have, and for each the number of its dataset."""
    settings = {id(t.dataset.parameters): t.dataset.parameters for side in sides for t in side}
    hashes = {at: digest(setting) for at, setting in settings.items()}

    def part(trial: Trial) -> tuple[str, str, int | None]:
        return trial.dataset.name, hashes[id(trial.dataset.parameters)], trial.dataset.fold

    common = set(map(part, sides[0])) & set(map(part, sides[1]))
    kept = [[trial for trial in side if part(trial) in common] for side in sides]
    numbers: dict[str, int] = {}
    units = [[numbers.setdefault(t.dataset.name, len(numbers)) for t in side] for side in kept]
    return kept, [np.array(each, dtype=int) for each in units]


def _of_shares(what: str, then: np.ndarray, now: np.ndarray) -> Iterator[Change]:
    ups, downs = int((now & ~then).sum()), int((then & ~now).sum())
    if ups or downs:
        shares = 100 * float(then.mean()), 100 * float(now.mean())
        yield Change((), what, *shares, len(now), inference.sign_p(ups, downs), ups > downs)


def _of_values(then: Series, now: Series) -> Iterator[Change]:
    """The mean sees a few large changes, and the median many small ones."""
    measure, both = now.measure, then.known & now.known
    changes = now.against(then).changes
    if not changes.any():
        return
    then, now = (replace(each, values=np.where(both, each.values, np.nan)) for each in (then, now))
    tests = {
        "mean": (Series.mean, inference.mean_p(changes[np.isfinite(changes)])),
        "median": (Series.median, inference.signed_rank_p(changes) or 0.0),
    }
    for name, (statistic, p) in tests.items():
        figures: list[Estimate] = [statistic(each) for each in (then, now)]
        old, new = (each.value or 0.0 for each in figures)
        factor = LEAST_TIME_FACTOR if measure.name == _TIME.name else 1 + LEAST_CHANGE
        is_large = old * new < 0 or max(abs(old), abs(new)) > factor * min(abs(old), abs(new))
        is_worse = (new > old) == (measure.best == "low")
        yield Change((), f"{name} {measure.name}", old, new, len(changes), p, is_worse, is_large)
