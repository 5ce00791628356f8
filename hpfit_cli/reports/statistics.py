"""Statistics over datasets, with bootstrap intervals."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit_cli.experiments.store.records import DatasetRecord

RESAMPLES = 2000
# A bootstrap of fewer datasets is far too narrow, so their figures get no interval.
FEWEST_DATASETS = 10
# Resampling within smaller size classes would understate their variance too much.
SMALLEST_STRATUM = 5
# A larger sample is resampled at this size, and the spread scaled down by the root of the sizes'
# ratio (Bickel, Götze and van Zwet 1997). So time and memory do not grow with it.
LARGEST_RESAMPLE = 2000

# Each reduces the last axis.
Statistic = Callable[[Floats], Floats]


def mean(values: Floats) -> Floats:
    return values.mean(axis=-1)


def median(values: Floats | Sequence[float]) -> Floats:
    return np.median(values, axis=-1)


def deviation(values: Floats) -> Floats:
    """Divides by the count, as the gsd of Brooks and Chinneck's Table VII does."""
    return values.std(axis=-1)


def geometric_mean(values: Floats) -> Floats:
    return np.exp(mean(np.log(values)))


def geometric_deviation(values: Floats) -> Floats:
    return np.exp(deviation(np.log(values)))


@dataclass(frozen=True)
class Estimate:
    """A figure, the number of datasets behind it, and its 95% interval if it has one."""

    value: float | None
    datasets: int = 1
    interval: tuple[float, float] | None = None


class Sample:
    """One value a dataset. Datasets whose value is None are left out."""

    def __init__(self, pairs: Iterable[tuple[DatasetRecord, float | None]]) -> None:
        kept = [(dataset, value) for dataset, value in pairs if value is not None]
        self.values = np.array([value for _, value in kept], dtype=float)
        # Repeats and folds are not independent, which these intervals assume.
        self._is_independent = len({d.whole or d.key for d, _ in kept}) == len(kept)
        self._classes = np.array([dataset.facts.get("size_class", 0) for dataset, _ in kept])

    def estimate(self, statistic: Statistic) -> Estimate:
        return self.estimate_by_rows(lambda rows: statistic(self.values[rows]))

    def estimate_by_rows(self, statistic: Callable[[Indices], Floats]) -> Estimate:
        """For a statistic of several values a dataset: it gets positions in the sample."""
        count = len(self.values)
        if count == 0:
            return Estimate(None, 0)
        value = float(statistic(np.arange(count)))
        if count < FEWEST_DATASETS or not self._is_independent:
            return Estimate(value, count)
        resampled = statistic(self._resamples)
        if (size := self._resamples.shape[1]) < count:
            resampled = value + (resampled - resampled.mean()) * np.sqrt(size / count)
        low, high = np.percentile(resampled, [2.5, 97.5])
        return Estimate(value, count, (float(low), float(high)))

    def total(self) -> Estimate:
        count = len(self.values)
        return self.estimate(lambda values: values.sum(axis=-1) * (count / values.shape[-1]))

    def extreme(self, pick: Callable[[Floats], float]) -> Estimate:
        """A minimum or maximum, for which the bootstrap gives no valid interval."""
        return Estimate(float(pick(self.values)) if len(self.values) else None, len(self.values))

    @cached_property
    def _resamples(self) -> Indices:
        """A collection fixes how many datasets each size class has, and so does a resample."""
        strata = [np.flatnonzero(self._classes == each) for each in np.unique(self._classes)]
        if min(map(len, strata)) < SMALLEST_STRATUM:
            strata = [np.arange(len(self.values))]
        random, share = np.random.default_rng(0), min(LARGEST_RESAMPLE / len(self.values), 1)
        if share * min(map(len, strata)) < 1:
            strata = [np.arange(len(self.values))]
        return np.hstack([random.choice(s, (RESAMPLES, round(share * len(s)))) for s in strata])
