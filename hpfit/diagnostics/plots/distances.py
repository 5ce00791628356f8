"""Robust Mahalanobis distances, for the outlier map of Rousseeuw and van Zomeren (1990)."""

import numpy as np
from scipy.linalg import blas
from scipy.special import chdtrc, chdtri

from hpfit.core.arrays import Floats, Mask
from hpfit.core.design import independent_columns, standardised
from hpfit.core.gram import cholesky
from hpfit.core.order import median, smallest
from hpfit.methods.auto import pools
from hpfit.methods.auto.constants import REMOTE

SAMPLE_ROWS = 5000
MOST_STEPS = 30
TAIL = 0.025


def robust_distances(points: Floats) -> tuple[Floats, float]:
    """Each row's distance from a reweighted MCD estimate, and the usual cutoff.

    Dummies and mostly tied columns are left out, since half of the rows have no spread in them.
    """
    table = np.clip(standardised(points, True)[0], -REMOTE, REMOTE)
    step = max(len(table) // SAMPLE_ROWS, 1)
    varied = np.append(0, 1 + np.flatnonzero(~pools.discrete_columns(table[::step, 1:])))
    points = table[:, varied[independent_columns(table[::step, varied])[1:]]]
    sample, columns = points[::step], points.shape[1]
    if not columns or len(sample) <= columns + 1:
        return np.zeros(len(points)), np.inf

    count = (len(sample) + columns + 1) // 2
    everything = np.ones(len(sample), dtype=bool)
    starts = [everything, pools.peeled(sample, True), pools.central(sample, count)]
    starts += pools.larger_clusters(sample, everything, count, np.random.default_rng(0))[:2]
    raw = min((_concentrated(sample, start, count) for start in starts), key=lambda end: end[0])[1]
    cutoff = float(chdtri(columns, TAIL))
    squares = _squares(sample, sample[raw])[1]
    kept = squares <= cutoff * median(squares) / chdtri(columns, 0.5)
    # The variance of a normal sample, once its tail is cut off.
    shrinkage = (1 - chdtrc(columns + 2, cutoff)) / (1 - TAIL)
    return np.sqrt(_squares(points, sample[kept])[1] * shrinkage), cutoff**0.5


def _concentrated(points: Floats, kept: Mask, count: int) -> tuple[float, Mask]:
    for _ in range(MOST_STEPS):
        volume, squares = _squares(points, points[kept])
        before, kept = kept, smallest(squares, count)
        if (kept == before).all():
            break
    return volume, kept


def _squares(points: Floats, basis: Floats) -> tuple[float, Floats]:
    """The log volume of the basis rows' covariance, and the points' squared distances under it."""
    centre = basis.mean(axis=0)
    factor = cholesky(blas.dsyrk(1 / len(basis), (basis - centre).T), 1)
    whitened = blas.dtrsm(1.0, factor, (points - centre).T, trans_a=1, overwrite_b=True)
    return float(np.log(factor.diagonal()).sum()), np.einsum("ij,ij->j", whitened, whitened)
