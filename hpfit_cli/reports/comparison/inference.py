"""Intervals and tests on one value a dataset. None resamples, so each takes linear memory."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from hpfit.core.arrays import Floats
from hpfit_cli.reports.statistics import Estimate, median

LEVEL = 0.95
_UPPER = (1 + LEVEL) / 2
FEWEST_FOR_A_MEAN = 5


def mean_of(values: Floats, skewed: bool = True) -> Estimate:
    """With Student's interval. If `skewed`, its longer side is stretched as Willink (2005) does."""
    count = len(values)
    if not count:
        return Estimate(None, 0)
    with np.errstate(invalid="ignore", over="ignore"):
        mean, spread = float(values.mean()), float(values.std(ddof=min(count - 1, 1)))
    if math.isnan(mean):
        return Estimate(None, count)
    # Equal values say nothing of how often another would come.
    if count < FEWEST_FOR_A_MEAN or not math.isfinite(spread) or (skewed and not spread):
        return Estimate(mean, count)
    reach = float(special.stdtrit(count - 1, _UPPER))
    below = above = reach
    if skewed:
        skew = count / ((count - 1) * (count - 2)) * (((values - mean) / spread) ** 3).sum()
        if abs(a := skew / (6 * math.sqrt(count))) > 1e-9:
            ends = (np.cbrt(1 + 6 * a * (np.array([reach, -reach]) - a)) - 1) / (2 * a)
            below, above = max(reach, ends[0]), max(reach, -ends[1])
    error = spread / math.sqrt(count)
    return Estimate(mean, count, (float(mean - below * error), float(mean + above * error)))


def median_of(values: Floats) -> Estimate:
    """Between two order statistics, which holds whatever the distribution."""
    count, ascending = len(values), np.sort(values)
    if not count:
        return Estimate(None, 0)
    with np.errstate(invalid="ignore", over="ignore"):
        middle = float(median(values))
    outside = int(np.searchsorted(special.bdtr(np.arange(count // 2), count, 0.5), 1 - _UPPER))
    ends = (float(ascending[outside - 1]), float(ascending[-outside])) if outside else None
    return Estimate(None if math.isnan(middle) else middle, count, ends)


def percent_of(hits: int, count: int) -> Estimate:
    """With Clopper and Pearson's interval."""
    if not count:
        return Estimate(None, 0)
    low = special.betaincinv(hits, count - hits + 1, 1 - _UPPER) if hits else 0.0
    high = special.betaincinv(hits + 1, count - hits, _UPPER) if hits < count else 1.0
    return Estimate(100 * hits / count, count, (100 * float(low), 100 * float(high)))


def signed_rank_p(differences: Floats) -> float | None:
    """Wilcoxon's two-sided test. Zeros are left out, and infinities share the highest rank."""
    from scipy import stats  # Slow to import.

    if not len(differences):
        return None
    unequal = differences[differences != 0]
    if not len(unequal):
        return 1.0
    ranks = np.sign(unequal) * stats.rankdata(np.abs(unequal))
    return float(stats.wilcoxon(ranks).pvalue)


def sign_p(ups: int, downs: int) -> float:
    """The exact two-sided sign test, which on paired shares is McNemar's."""
    return min(1.0, 2 * float(special.bdtr(min(ups, downs), ups + downs, 0.5)))


def mean_p(differences: Floats) -> float:
    """Student's two-sided test that the mean is 0."""
    count = len(differences)
    if count < FEWEST_FOR_A_MEAN or not differences.any():
        return 1.0
    spread = differences.std(ddof=1)
    size = abs(differences.mean()) * math.sqrt(count) / spread if spread else math.inf
    return 2 * float(special.stdtr(count - 1, -size))


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Adjusted so that the chance of any false finding among them is at most the level."""
    known = sorted((p, at) for at, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, at) in enumerate(known):
        adjusted[at] = highest = min(1.0, max(highest, (len(known) - rank) * p))
    return adjusted


def critical_difference(methods: int, datasets: int) -> float:
    """Mean ranks further apart than this differ, by Nemenyi's test (Demšar 2006)."""
    from scipy import stats

    spread = math.sqrt(methods * (methods + 1) / (12 * datasets))
    return float(stats.studentized_range.ppf(LEVEL, methods, np.inf)) * spread
