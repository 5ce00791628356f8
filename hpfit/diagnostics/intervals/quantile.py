"""The sandwich variance of a regression quantile, whose bread is each row's density at the fit.

A kernel estimates that (Powell 1991). Its width follows the standard error of the row's own fitted
value, as in Brown and Wang (2005), and so adapts to uneven spread with no model of it.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import median
from hpfit.core.problem import Hyperplane, Problem
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.variances import (
    OneSpread,
    Sandwich,
    Scores,
    Turned,
    Variances,
    squares,
)
from hpfit.optimization.linear.quantile import regression_quantile, rows_on

# A kernel's width, as a share of the rows, is this times √(τ(1 − τ)) × leverage^⅓, which is Hall
# and Sheather's (1988) rate. Past the widest, it would measure the tails and not the density.
WIDTH, WIDEST = 0.8, 0.34
# Widths and densities depend on each other. Each turn can widen a group's kernel a few times over.
TURNS = 4
# A direction with no row near the fit still has the density of so much of a row.
PRIOR_ROWS = 0.02
# Degrees of freedom for each row that a kernel holds on one side of the fit.
FREEDOM_A_ROW = 6
# Beyond an outer quantile, the last rows say more of the tail than of the density at the fit.
MOST_OF_A_SIDE = 2 / 3
# The leverage that stands in for that of a row of zeros.
TINY = 1e-30
GOLDEN = (math.sqrt(5) - 1) / 2


class QuantileVariances(NamedTuple):
    """Where a fit sticks to ties, it has an error that more rows do not lessen.

    Attributes:
        untied: How far the fit moves once ties are spread out, in the rows' coordinates.
        stuck: The variances if each group of rows had made its move alone. It bounds a
            difference between two groups, whose moves may cancel though either could jump.
    """

    sandwich: Sandwich
    untied: Floats
    stuck: Variances


def quantile_variances(
    fit: Assessment, rows: Floats, clusters: Indices | None
) -> QuantileVariances | None:
    """For the weighted predictors in about orthonormal coordinates. None if the fit is exact."""
    quantile, (count, width) = fit.details.quantile or 0.5, rows.shape
    times = fit.counted * (fit.entries if clusters is None else 1)
    used, untied = times > 0, np.zeros(width)
    plane = fit.problem.hyperplane(fit.result.coef, fit.result.intercept)
    X, residuals = rows[used], (fit.weighted_residuals * ~rows_on(fit.problem, plane))[used]
    if not residuals.any() or len(X) <= width:
        return None
    if np.count_nonzero(residuals == 0) > width:
        if (steps := _steps(fit, plane, used, residuals)) is None:
            return None
        untied, residuals = _without_ties(X, residuals, steps, quantile)

    whitening = linalg.lapack.dtrtri(linalg.cholesky(X.T * times[used] @ X))[0]
    moves, X = X @ untied, X @ whitening
    on_fit = np.abs(residuals) <= np.partition(np.abs(residuals), width - 1)[width - 1]
    if on_fit.all():
        return None
    densities, near = _densities(X, times[used], np.where(on_fit, 0.0, residuals), quantile)
    if clusters is None:  # The scores' variance is known, and so needs no allowance for leverage.
        spare = np.maximum(1 - times[used] * squares(X), 0)
        pulls = np.sqrt(quantile * (1 - quantile) * spare)
    else:
        pulls = _signs(X, residuals, on_fit, quantile)

    # In this unit no direction's curvature is under 1, so the sandwich's floor never binds.
    unit = linalg.eigvalsh(X.T * (times[used] * densities) @ X)[0]
    # The other rows keep away from those that the fit passes through, so they thin out near it.
    thinning = 1 - width / len(X)
    scaled, slopes = np.zeros((2, count))
    scaled[used], slopes[used] = thinning * pulls / unit, densities / unit
    scores = Scores(scaled, np.ones(count), lambda _: slopes).repeated(times)
    pooled = OneSpread(fit.scale, max(min(len(X) - width, FREEDOM_A_ROW * near), 1))
    sandwich = Sandwich(rows, scores, pooled, np.zeros(count, dtype=bool), clusters)
    alone = X * (moves * np.sqrt(times[used] / np.maximum(squares(X), TINY)))[:, np.newaxis]
    values, axes = linalg.eigh(alone.T @ alone)
    stuck = Turned(pooled._replace(scale=1.0), whitening @ axes * np.sqrt(np.abs(values)))
    return QuantileVariances(sandwich, untied, stuck)


def _densities(X: Floats, times: Indices, residuals: Floats, quantile: float) -> tuple[Floats, int]:
    """Each row's, and how many rows a kernel holds on either side.

    Rows on the fit were put there by it, so they get the density that the others suggest.
    """
    off, sides = residuals != 0, (residuals > 0, residuals < 0)
    lengths = np.maximum(squares(X), TINY)
    deviation = math.sqrt(quantile * (1 - quantile))
    shares = deviation * np.minimum(WIDTH * np.cbrt(times * lengths), WIDEST)
    near = math.ceil(math.sqrt(8 / math.pi) * shares.mean() * np.count_nonzero(off))
    near = min(near, *(math.ceil(MOST_OF_A_SIDE * np.count_nonzero(side)) for side in sides))
    sparsities = np.full(len(X), 2 * median(np.abs(residuals[off])) / deviation)
    for _ in range(TURNS):
        widths = shares * sparsities
        distances = np.minimum(np.abs(residuals), 1e100 * widths) / widths
        if near:
            # Under skew, or at an outer quantile, the thinner side needs the wider kernel.
            reaches = [np.partition(distances[side], near - 1)[:near].sum() for side in sides]
            distances *= np.mean(reaches) / np.where(sides[0], *reaches)
        kernels = np.exp(-np.square(np.minimum(distances, 30)) / 2) / math.sqrt(math.tau)
        densities = (np.where(off, kernels / shares, 1.0) + PRIOR_ROWS * lengths) / sparsities
        bread = linalg.pinvh(X.T * (times * densities / densities.max()) @ X)
        sparsities = np.sqrt(squares(X @ bread) / lengths) / densities.max()
        sparsities = np.where(sparsities > 0, sparsities, sparsities.max())  # A row of zeros.
    return densities, near


def _signs(X: Floats, residuals: Floats, on_fit: Mask, quantile: float) -> Floats:
    """Each row's slope of the loss. Those on the fit have what balances the others."""
    signs = np.where(on_fit, 0.0, quantile - (residuals < 0))
    balance = linalg.lstsq(X[on_fit].T, -signs @ X)[0]
    signs[on_fit] = np.clip(balance, quantile - 1, quantile)
    return signs


def _steps(fit: Assessment, plane: Hyperplane, used: Mask, residuals: Floats) -> Floats | None:
    """The range that each value stands for, where the fit sticks to ties. None if it is exact."""
    if step := fit.problem.rounding_step(plane):
        return step * (np.ones(len(residuals)) if fit.weights is None else fit.weights[used] ** 0.5)
    y, tied = fit.sample.points[used, -1], residuals == 0
    if len(values := np.unique(y[tied])) > fit.parameters:
        return None
    # On no grid, they reach as far as an equal number of other rows, or half of those.
    others = np.sort(np.abs(residuals[~tied]))
    extra = int(np.count_nonzero(tied)) - fit.parameters
    return np.isin(y, values) * others[min(max(extra - 1, 0), len(others) // 2)]


def _without_ties(
    X: Floats, residuals: Floats, steps: Floats, quantile: float
) -> tuple[Floats, Floats]:
    """The fit's move and its residuals, once each value is spread over its step.

    That is Machado and Santos Silva's (2005) jitter, but even, so that it adds little noise.
    """
    jitter = np.empty(len(X))
    order = np.lexsort((X @ np.sqrt(np.arange(2, X.shape[1] + 2)), residuals))
    jitter[order] = (np.arange(1, len(X) + 1) * GOLDEN) % 1 - 0.5
    problem = Problem(np.column_stack([X, residuals + steps * jitter]), True, False)
    plane = regression_quantile(problem, quantile)
    return plane.normal[:-1], -problem.points @ plane.normal
