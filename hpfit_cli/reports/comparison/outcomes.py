"""Each method's value of a measure on each dataset, with its repeats and folds averaged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.comparison import inference
from hpfit_cli.reports.measures import Measure
from hpfit_cli.reports.results import GroupResults, MethodResults, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.support.settings import shown_value

# Two methods that end on the same rows differ by rounding alone.
TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Series:
    """One value a dataset. That of a ratio is its logarithm.

    Attributes:
        values: NaN where there is none: the dataset was not run, failed, or has no value.
        failed: Any of the dataset's fits gave no hyperplane.
    """

    measure: Measure
    values: Floats
    failed: Mask
    run: Mask

    @cached_property
    def known(self) -> Mask:
        return ~np.isnan(self.values)

    @cached_property
    def badness(self) -> Floats:
        """Lower is better, and a failure is the worst."""
        sign = 1 if self.measure.best == "low" else -1
        largest = np.finfo(float).max / 4
        return np.where(self.failed, np.inf, np.clip(sign * self.values, -largest, largest))

    @cached_property
    def beyond(self) -> Mask:
        """Worse than the limit, as a failure is."""
        sign, limit = 1 if self.measure.best == "low" else -1, self.measure.limit
        if limit is None:
            return self.failed
        [scaled] = _scaled(self.measure, np.array([limit]))
        return self.badness > sign * scaled + TIE * abs(scaled)

    def mean(self, among: Mask | None = None) -> Estimate:
        values = self.values[self.known if among is None else self.known & among]
        estimate = inference.mean_of(values)
        if estimate.interval and not self.measure.ratio and values.min() >= 0:
            low, high = estimate.interval
            estimate = Estimate(estimate.value, estimate.datasets, (max(low, 0.0), high))
        return self._restored(estimate)

    def median(self) -> Estimate:
        return self._restored(inference.median_of(self.values[self.known]))

    def worst(self) -> Estimate:
        values = self.values[self.known]
        pick = np.max if self.measure.best == "low" else np.min
        return self._restored(Estimate(float(pick(values)) if len(values) else None, len(values)))

    def at(self, index: int) -> Estimate:
        return self._restored(Estimate(float(self.values[index]) if self.known[index] else None))

    def percent_failed(self) -> Estimate:
        return inference.percent_of(int(self.failed.sum()), int(self.run.sum()))

    def percent_beyond(self) -> Estimate:
        return inference.percent_of(int(self.beyond.sum()), int((self.known | self.failed).sum()))

    def against(self, other: "Series") -> "Paired":
        judged = ~np.isnan(self.badness) & ~np.isnan(other.badness)
        losses = _gaps(self.measure, self.badness[judged], other.badness[judged])
        both = self.known & other.known
        changes = _gaps(self.measure, self.values[both], other.values[both])
        return Paired(self._restored(inference.mean_of(changes, skewed=False)), changes, losses)

    def _restored(self, estimate: Estimate) -> Estimate:
        if not self.measure.ratio or estimate.value is None:
            return estimate
        with np.errstate(over="ignore"):
            value, *ends = np.exp([estimate.value, *(estimate.interval or ())]).tolist()
        return Estimate(value, estimate.datasets, (ends[0], ends[1]) if ends else None)


class Paired(NamedTuple):
    """One series against another, dataset by dataset.

    Attributes:
        effect: The mean difference or ratio, over the datasets where both have a value.
        changes: Those differences, of logarithms for a ratio.
        losses: By how much the first is worse, which is infinite where it alone failed.
    """

    effect: Estimate
    changes: Floats
    losses: Floats


def _gaps(measure: Measure, ours: Floats, theirs: Floats) -> Floats:
    """Differences, which are 0 where rounding explains them."""
    with np.errstate(invalid="ignore"):
        gaps = np.where(ours == theirs, 0.0, ours - theirs)
    size = 1.0 if measure.ratio else np.minimum(np.abs(ours), np.abs(theirs))
    return np.where(np.isfinite(gaps) & (np.abs(gaps) <= TIE * size), 0.0, gaps)


def _scaled(measure: Measure, values: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(values) if measure.ratio else values


def series_of(measure: Measure, values: Floats, failed: Mask, units: Indices, count: int) -> Series:
    """From one value a fit, each with the number of its dataset among `count`."""
    known = ~np.isnan(values := _scaled(measure, values))
    totals = np.bincount(units[known], values[known], count)
    sizes = np.bincount(units[known], minlength=count)
    any_failed = np.bincount(units[failed], minlength=count) > 0
    means = np.where((sizes > 0) & ~any_failed, totals / np.maximum(sizes, 1), np.nan)
    return Series(measure, means, any_failed, np.bincount(units, minlength=count) > 0)


def values_of(trials: Sequence[Trial], measure: Measure) -> Floats:
    read = measure.read
    return np.array([read(t) if t.fit.outcome == "fitted" else None for t in trials], dtype=float)


def mean_ranks(series: Sequence[Series]) -> list[Estimate]:
    """Over the datasets on which every method has a value or failed. Ties share their ranks."""
    badness = np.array([each.badness for each in series])
    badness = badness[:, ~np.isnan(badness).any(axis=0)]
    signs = (
        np.sign(_gaps(series[0].measure, of_method, badness)).sum(axis=0) for of_method in badness
    )
    return [inference.mean_of((len(series) + 1 + each) / 2, skewed=False) for each in signs]


class Axis(NamedTuple):
    """A parameter that varies. `codes` has, for each dataset, its value's place among `values`."""

    name: str
    values: list[Any]
    codes: Indices

    @property
    def is_numeric(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)


def axes_of(settings: Sequence[dict[str, Any]]) -> list[Axis]:
    """Numbers are sorted. Other values keep their order."""
    distinct = {id(setting): setting for setting in settings}
    axes = []
    for name in {name: None for setting in distinct.values() for name in setting}:
        texts = {at: shown_value(setting.get(name)) for at, setting in distinct.items()}
        values = list({texts[at]: setting.get(name) for at, setting in distinct.items()}.values())
        if len(values) > 1:
            if Axis(name, values, np.empty(0, int)).is_numeric:
                values.sort()
            places = {shown_value(value): place for place, value in enumerate(values)}
            axes.append(Axis(name, values, np.array([places[texts[id(s)]] for s in settings])))
    return axes


class Outcomes:
    """The fits on one entry's data. A dataset's folds and spoilt copies count as that dataset."""

    def __init__(self, group: GroupResults) -> None:
        self.label, self.methods = group.label, group.methods
        tried = (trial.dataset for method in group.methods for trial in method.trials)
        parts = {dataset.key: dataset for dataset in (*group.datasets, *tried)}
        self._parts: list[DatasetRecord] = list(parts.values())
        numbers: dict[str, int] = {}
        units = [numbers.setdefault(each.whole or each.key, len(numbers)) for each in self._parts]
        self._units, self.count = np.array(units, dtype=int), len(numbers)
        places = {key: place for place, key in enumerate(parts)}
        self._places, self._failed = {}, {}
        for method in group.methods:
            trials, label = method.trials, method.planned.label
            self._places[label] = np.array([places[t.dataset.key] for t in trials], dtype=int)
            self._failed[label] = np.array([t.fit.outcome != "fitted" for t in trials], dtype=bool)
        self._values: dict[tuple[Measure, str], Floats] = {}

    @cached_property
    def axes(self) -> list[Axis]:
        return axes_of([dataset.parameters for dataset in self._parts])

    def series(
        self, measure: Measure, methods: Iterable[MethodResults], among: Mask | None = None
    ) -> Series:
        """Several rows count as repeats of one method. `among` is a mask like an axis's codes."""
        columns = [(self._of(measure, each), *self._rows(each)) for each in methods]
        values, failed, places = map(np.concatenate, zip(*columns, strict=True))
        kept = slice(None) if among is None else among[places]
        return series_of(measure, values[kept], failed[kept], self._units[places[kept]], self.count)

    def has_values(self, measure: Measure) -> bool:
        return any(not np.isnan(self._of(measure, each)).all() for each in self.methods)

    def worst_trial(self, measure: Measure, method: MethodResults, unit: int) -> Trial:
        failed, places = self._rows(method)
        of_unit = np.flatnonzero(self._units[places] == unit)
        values = self._of(measure, method)[of_unit] * (1 if measure.best == "low" else -1)
        return method.trials[of_unit[np.nanargmax(np.where(failed[of_unit], np.inf, values))]]

    def _rows(self, method: MethodResults) -> tuple[Mask, Indices]:
        return self._failed[method.planned.label], self._places[method.planned.label]

    def _of(self, measure: Measure, method: MethodResults) -> Floats:
        if (key := (measure, method.planned.label)) not in self._values:
            self._values[key] = values_of(method.trials, measure)
        return self._values[key]


_OF_GROUP = WeakKeyDictionary[GroupResults, Outcomes]()


def outcomes_of(group: GroupResults) -> Outcomes:
    """The tables, the figures and the advice share them, since every fit is read for them."""
    return _OF_GROUP.get(group) or _OF_GROUP.setdefault(group, Outcomes(group))
