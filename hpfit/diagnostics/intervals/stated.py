"""Intervals with stated errors, from the weighted regression that has the same solution."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from hpfit.core.arrays import Floats, Indices
from hpfit.core.chi_square import ChiSquare, errors_suffice
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.inference import LEVEL
from hpfit.diagnostics.intervals.refit import Refit
from hpfit.diagnostics.intervals.variances import OneSpread
from hpfit.methods.auto.constants import CUTOFF


def stated_refit(fit: Assessment, clusters: Indices | None) -> Refit:
    """For a regression. Each row moves to where its true predictors most likely are."""
    sample, slopes = fit.sample, fit.result.coef
    assert sample.errors is not None
    assert fit.weights is not None
    weights, residuals = fit.weights / fit.scale**2, fit.residuals
    whole = sample.errors.with_excess(True, fit.details.scatter, fit.details.factor)
    pulls = whole.covariances_with(np.append(slopes, -1.0))[:, :-1]
    X = sample.X + pulls * (residuals * weights)[:, np.newaxis]
    points = np.column_stack([X, fit.result.intercept + X @ slopes + residuals])
    counted = weights * fit.kept
    blur = whole.summed(counted)[:-1, :-1] - pulls.T * (counted * weights) @ pulls

    working = replace(sample, points=points, weights=weights, errors=None)
    freedom = max(int(np.count_nonzero(fit.kept)) - fit.parameters, 1)
    known = OneSpread(1.0, math.inf if sample.errors.excess == "none" else freedom)
    method = "ols" if fit.is_ols else fit.method
    trusted = not (fit.is_ols or fit.details.scatter or sample.errors.excess == "factor")
    trusted &= errors_suffice((fit.details.reduced_chi_square or 0.0) * freedom, freedom)
    trusted = trusted and not _may_hide_scatter(fit, weights)
    as_weighted = Assessment(working, method, None, fit.result, fit.columns)
    return Refit(as_weighted, clusters, blur, known, trusted)


def _may_hide_scatter(fit: Assessment, weights: Floats) -> bool:
    """Whether a scatter that the kept rows allow would explain a rejected one."""
    if fit.kept.all() or not (ends := scatter_interval(fit, LEVEL)):
        return False
    spreads = np.hypot(weights**-0.5, ends[1])
    return bool((np.abs(fit.residuals) <= CUTOFF * spreads)[~fit.kept].any())


def scatter_interval(fit: Assessment, level: float) -> tuple[float, float] | None:
    """The scatters at which χ² is not surprising (Viechtbauer 2007)."""
    sample = fit.sample
    if sample.errors is None or fit.details.scatter is None:
        return None
    columns = [*fit.columns, *[-1] * sample.regression]
    problem = replace(fit.problem, points=sample.points.take(columns, axis=1))
    table = ChiSquare(problem, sample.errors.of_columns(columns)).among(fit.kept)
    plane = problem.hyperplane(fit.result.coef[fit.columns], fit.result.intercept)
    low, high = (
        math.sqrt(table.solved(table.vector_of(plane), chdtri(table.freedom, beyond)).excess)
        for beyond in ((1 - level) / 2, (1 + level) / 2)
    )
    # The estimate allows for rejected tails, which in a huge sample outweigh its error.
    middle = math.sqrt(table.solved(table.vector_of(plane), table.freedom).excess)
    stretch = fit.details.scatter / middle if middle and fit.details.scatter else 1.0
    return low * stretch, max(high * stretch, fit.details.scatter)
