"""Robust Mahalanobis distances, for the outlier map of Rousseeuw and van Zomeren (1990)."""

import numpy as np
from scipy.special import chdtrc, chdtri

from hpfit.core import clouds
from hpfit.core.arrays import Floats
from hpfit.core.design import independent_columns, standardised
from hpfit.core.order import median

SAMPLE_ROWS = 5000
MOST_STEPS = 30
TAIL = 0.025


def robust_distances(points: Floats) -> tuple[Floats, float]:
    """Each row's distance from a reweighted MCD estimate, and the usual cutoff.

    Dummies and mostly tied columns are left out, since half of the rows have no spread in them.
    """
    table = np.clip(standardised(points, True)[0], -clouds.REMOTE, clouds.REMOTE)
    step = max(len(table) // SAMPLE_ROWS, 1)
    varied = np.append(0, 1 + np.flatnonzero(~clouds.discrete_columns(table[::step, 1:])))
    points = table[:, varied[independent_columns(table[::step, varied])[1:]]]
    sample, columns = points[::step], points.shape[1]
    if not columns or len(sample) <= columns + 1:
        return np.zeros(len(points)), np.inf

    count = (len(sample) + columns + 1) // 2
    everything = np.ones(len(sample), dtype=bool)
    starts = [everything, clouds.peeled(sample, True), clouds.central(sample, count)]
    starts += clouds.larger_clusters(sample, everything, count, 2, np.random.default_rng(0))
    ends = [clouds.flattest(sample, start, count, MOST_STEPS) for start in starts]
    raw = min(ends, key=lambda end: end[0])[1]
    cutoff = float(chdtri(columns, TAIL))
    squares = clouds.mahalanobis(sample, sample[raw])[1]
    kept = squares <= cutoff * median(squares) / chdtri(columns, 0.5)
    # The variance of a normal sample, once its tail is cut off.
    shrinkage = (1 - chdtrc(columns + 2, cutoff)) / (1 - TAIL)
    return np.sqrt(clouds.mahalanobis(points, sample[kept])[1] * shrinkage), cutoff**0.5
