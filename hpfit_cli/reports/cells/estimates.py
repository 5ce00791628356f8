"""Statistics over datasets, with their Monte Carlo errors.

A design fixes how many datasets each stratum has, so only the spread within strata is error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from hpfit.core.arrays import Floats, Indices

LEVEL = 0.95
# Fewer datasets get no interval: from a formula, and from the bootstrap, which is then too narrow.
FEWEST_FOR_A_MEAN, FEWEST_DATASETS = 5, 10
# A large sample gets fewer resamples, of about so many values in all. Its interval allows for that.
FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLED_VALUES = 50, 1000, 10_000_000
TRIMMED, LARGE = 0.1, 10_000
Interval = tuple[float, float]


class Spread(NamedTuple):
    """A standard error, and the interval at any level."""

    error: float | None = None
    at: Callable[[float], Interval | None] = lambda _: None


@dataclass(frozen=True)
class Estimate:
    """A figure, and the number of datasets behind it. Its spread is worked out when asked for."""

    value: float | None
    datasets: int = 1
    find_spread: Callable[[], Spread] = Spread

    @cached_property
    def spread(self) -> Spread:
        with np.errstate(all="ignore"):
            is_finite = self.value is not None and math.isfinite(self.value)
            return self.find_spread() if is_finite else Spread()

    @cached_property
    def interval(self) -> Interval | None:
        return self.spread.at(LEVEL)

    def exp(self) -> "Estimate":
        def at(level: float) -> Interval | None:
            return (ends := self.spread.at(level)) and (_exp(ends[0]), _exp(ends[1]))

        def spread() -> Spread:
            return Spread(self.spread.error and _exp(self.value or 0) * self.spread.error, at)

        return self if self.value is None else Estimate(_exp(self.value), self.datasets, spread)


def with_error(value: float, error: float, datasets: int) -> Estimate:
    def at(level: float) -> Interval:
        reach = error * float(special.stdtrit(datasets - 1, (1 + level) / 2))
        return value - reach, value + reach

    spread = Spread(error, at) if math.isfinite(error) else Spread()
    return Estimate(None if math.isnan(value) else value, datasets, lambda: spread)


def _exp(value: float) -> float:
    return math.exp(value) if value < 709 else math.inf


class Statistic(NamedTuple):
    """`reduce` takes away the last axis. Without a formula for its `spread`, it is bootstrapped."""

    reduce: Callable[[Floats], Any]
    spread: Callable[[Floats, Indices], Spread] | None = None
    by_order: bool = False
    of_none: float | None = None

    def __call__(self, values: Floats, strata: Indices) -> Estimate:
        if self.spread is None:
            return bootstrapped(lambda rows: self.reduce(values[rows]), strata)
        value = _number(self.reduce, values) if len(values) else self.of_none
        found = Estimate(value, len(values), partial(self.spread, values, strata))
        if len(values) >= LARGE:  # It is let go at once, to save memory.
            return Estimate(value, len(values), partial(Spread, *found.spread))
        return found


def _number(function: Callable[[np.ndarray], Floats], argument: np.ndarray) -> float | None:
    with np.errstate(all="ignore"):
        return None if math.isnan(value := float(function(argument))) else value


def _merged(strata: Indices) -> tuple[Indices, Indices]:
    """Numbers from 0, and sizes. A lone dataset shows no spread, so it joins others."""
    _, codes, sizes = np.unique(strata, return_inverse=True, return_counts=True)
    if len(sizes) > 1 and (lone := sizes[codes] == 1).any():
        return _merged(np.where(lone, -1 if lone.sum() > 1 else codes[~lone][0], codes))
    return codes, sizes


def _moments(values: Floats, strata: Indices) -> tuple[float, float, float]:
    """Their mean's standard error, its degrees of freedom by Satterthwaite, and its skewness."""
    codes, sizes = _merged(strata)
    offsets = values - values[0]
    offsets = offsets - (np.bincount(codes, offsets) / sizes)[codes]
    if not (unit := np.abs(offsets).max()):
        return 0.0, math.inf, 0.0
    seconds = np.bincount(codes, (offsets / unit) ** 2) * sizes / (sizes - 1)
    thirds = np.bincount(codes, (offsets / unit) ** 3) * sizes**2 / (sizes - 1)
    skewness = (thirds / np.maximum(sizes - 2, 1)).sum() / seconds.sum() ** 1.5
    freedom = seconds.sum() ** 2 / (seconds**2 / (sizes - 1)).sum()
    return float(unit * math.sqrt(seconds.sum()) / len(values)), freedom, skewness


def _reaches(freedom: float, skewness: float, level: float) -> Floats:
    """Student's ends, one of them stretched by Hall's (1992) transformation, to second order.

    In full it has a kink, beyond which one wild value makes the interval four times as long.
    """
    reach, a = special.stdtrit(freedom, (1 + level) / 2), abs(skewness) / 6
    longer = reach * min(1 + a * (2 * reach + 1 / reach) + 20 / 3 * (a * reach) ** 2, 3)
    return np.array([-reach, longer] if skewness > 0 else [-longer, reach])


def _students(values: Floats, strata: Indices, skewed: bool = True) -> Spread:
    if len(values) < 2:
        return Spread()
    middle, (error, freedom, skewness) = float(values.mean()), _moments(values, strata)
    floor = 0.0 if skewed and values.min() >= 0 else -math.inf

    def at(level: float) -> Interval:
        low, high = (middle + error * _reaches(freedom, skewness * skewed, level)).tolist()
        return max(low, floor), high

    return Spread(error, at) if len(values) >= FEWEST_FOR_A_MEAN else Spread(error)


def _gain(shares: Floats, strata: Indices) -> float:
    """How many independent draws of 0 or 1 each of these is worth (Korn and Graubard 1998).

    Half a hit and half a miss are added to each stratum, since a pure one may still vary.
    """
    codes, sizes = _merged(strata)
    own = (np.bincount(codes, shares) + 0.5) / (sizes + 1)
    within = (own * (1 - own) * sizes**2 / np.maximum(sizes - 1, 1)).sum() / len(shares)
    return max(1.0, float(shares.mean() * (1 - shares.mean()) / within))


def _clopper_pearson(values: Floats, strata: Indices, whole: float) -> Spread:
    count = len(values) * _gain(values, strata)
    hits = count * float(values.mean())

    def at(level: float) -> Interval:
        low = special.betaincinv(hits, count - hits + 1, (1 - level) / 2) if hits else 0
        high = special.betaincinv(hits + 1, count - hits, (1 + level) / 2) if hits < count else 1
        return whole * float(low), whole * float(high)

    return Spread(whole * _moments(values, strata)[0] if len(values) > 1 else None, at)


def _order_statistics(values: Floats, strata: Indices, share: float) -> Spread:
    """Exact for any distribution. Strata bring the two closer, as in Woodruff (1952)."""
    count, ascending = len(values), np.sort(values)
    shrinking = _gain(1.0 * (values <= ascending[int(share * (count - 1))]), strata) ** -0.5

    def at(level: float) -> Interval | None:
        ranks = []
        for own in (share, 1 - share):
            outside = math.ceil(special.bdtrik((1 - level) / 2, count, own))
            ranks.append(int(outside + (1 - shrinking) * (own * count - outside)))
        return (float(ascending[ranks[0] - 1]), float(ascending[-ranks[1]])) if all(ranks) else None

    ends = at(LEVEL)
    return Spread(ends and (ends[1] - ends[0]) / (2 * special.ndtri((1 + LEVEL) / 2)), at)


def bootstrapped(
    figure: Callable[[Indices], Floats], strata: Indices, most: int = MOST_RESAMPLES
) -> Estimate:
    """For any figure. It gets the positions of the datasets, along the last axis."""
    if not len(strata) or (value := _number(figure, np.arange(len(strata)))) is None:
        return Estimate(None, len(strata))
    return Estimate(value, len(strata), partial(_resampled, figure, strata, most, value))


def _resampled(
    figure: Callable[[Indices], Floats], strata: Indices, most: int, value: float
) -> Spread:
    """Student's interval on the bootstrap's error; of the logarithm if the figure is positive."""
    count, (codes, sizes), random = len(strata), _merged(strata), np.random.default_rng(0)
    if count < FEWEST_FOR_A_MEAN:
        return Spread()
    order, starts = np.argsort(codes, kind="stable"), (np.cumsum(sizes) - sizes)[codes]
    wanted = np.clip(RESAMPLED_VALUES // count, FEWEST_RESAMPLES, most)
    lots = map(len, np.array_split(range(wanted), min(wanted, 1 + wanted * count // 1_000_000)))
    draws = (starts + (random.random((lot, count)) * sizes[codes]).astype(int) for lot in lots)
    figures, influences = np.empty(0), np.zeros(count)
    for rows in (order[each] for each in draws):
        figures = np.append(figures, own := figure(rows))
        influences += np.bincount(rows.ravel(), np.repeat(own - own.mean(), count), count)
    if not np.isfinite(figures).all():
        return Spread()
    # Resamples vary less than new draws would, by one degree of freedom a stratum.
    widening = math.sqrt(count / (count - len(sizes)))
    freedom = 1 / (1 / (count - len(sizes)) + 1 / (wanted - 1))
    error = widening * float(np.std(figures - value, ddof=1))
    is_positive, skewness = figures.min() > 0 < value, _moments(influences, strata)[2]
    # A figure that comes to just 0 or 1, and never goes beyond, is a share.
    limits = (0 if figures.min() == 0 else None, 1 if figures.max() == 1 else math.inf)

    def at(level: float) -> Interval:
        reach = _reaches(freedom, skewness, level)
        ends = value * np.exp(reach * error / value) if is_positive else value + reach * error
        low, high = np.clip(ends, *limits).tolist()
        return low, high

    return Spread(error, at) if count >= FEWEST_DATASETS else Spread(error)


def proportion(whole: float = 1.0) -> Statistic:
    """Of values from 0 to 1, as so many parts of `whole`."""
    return Statistic(lambda own: whole * own.mean(axis=-1), partial(_clopper_pearson, whole=whole))


def quantile(share: float) -> Statistic:
    def reduce(values: Floats) -> Floats:
        place, ascending = share * (values.shape[-1] - 1), np.sort(values)
        low, high = ascending[..., math.floor(place)], ascending[..., math.ceil(place)]
        return np.where(low == high, low, low * (1 - place % 1) + high * (place % 1))

    return Statistic(reduce, partial(_order_statistics, share=share), by_order=True)


def exact(reduce: Callable[..., Any], of_none: float | None = None) -> Statistic:
    """A count or an extreme, which has no interval."""
    return Statistic(partial(reduce, axis=-1), lambda *_: Spread(), True, of_none)


def _trimmed_mean(values: Floats) -> Floats:
    cut = int(TRIMMED * values.shape[-1])
    return np.sort(values)[..., cut : values.shape[-1] - cut].mean(axis=-1)


def _deviation(values: Floats) -> Floats:
    return np.sqrt(values.var(axis=-1) / (1 - np.float64(1) / values.shape[-1]))


MEAN = Statistic(partial(np.mean, axis=-1), _students)
# Differences between methods are about symmetric where it matters, which is near 0.
MEAN_CHANGE = Statistic(MEAN.reduce, partial(_students, skewed=False))
MEDIAN, PERCENT = quantile(0.5), proportion(100)
TRIMMED_MEAN, SD = Statistic(_trimmed_mean), Statistic(_deviation)
# It divides by the count, as some papers do.
PLAIN_SD = Statistic(partial(np.std, axis=-1))
LEAST, GREATEST, SUM, COUNT = exact(np.min), exact(np.max), exact(np.sum, 0), exact(np.size, 0)
