"""Standard errors and intervals for a regression's intercept and slopes, in that order.

A figure that the data do not determine is NaN.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.errors import InputError, NoFitError
from hpfit.inputs.collinearity import dependencies
from hpfit.result import Fit

LEVEL = 0.95
# With fewer usable resamples than this, a percentile interval would mean nothing.
FEWEST_RESAMPLES = 20


class Inference(NamedTuple):
    """`estimates` are what the other figures are about, and `used` counts rows or resamples."""

    estimates: Floats
    errors: Floats
    lows: Floats
    highs: Floats
    used: int


def classical(problem: Problem, kept: Mask) -> Inference:
    """Least squares on the kept rows, as if they had been chosen without seeing their errors."""
    count, intercept = int(np.count_nonzero(kept)), problem.fit_intercept
    estimates, errors = np.full((2, problem.columns), np.nan)
    free, known = _estimable(problem.points[:, :-1], kept, intercept)
    freedom = count - len(free) - intercept
    if freedom > 0 and len(free):
        if len(free) < problem.columns - 1:
            problem = Problem(problem.points.take([*free, -1], axis=1), True, intercept)
        scatter = problem.scatter(kept)
        plane, terms = problem.least_squares(kept), np.append(0, free + 1)
        roots = scatter.inverse_predictor_factor()
        at_origin = np.square(scatter.centre[:-1] @ roots).sum() + intercept / count
        variances = np.append(at_origin, np.square(roots).sum(axis=1))
        estimates[terms] = np.append(plane.offset, plane.normal[:-1])
        errors[terms] = problem.residual_scale(plane, kept) * np.sqrt(variances)
        estimates[~known] = errors[~known] = np.nan
    reach = stdtrit(max(freedom, 1), (1 + LEVEL) / 2) * errors
    return Inference(estimates, errors, estimates - reach, estimates + reach, count)


def bootstrap(
    problem: Problem, fit: Fit, refit: Callable[[Floats, Floats], Fit], turns: Iterable[object]
) -> Inference:
    """Refit whole rows drawn with replacement, once a turn. Intervals are percentiles."""
    random = np.random.default_rng(problem.seed)
    everything, draws = np.ones(problem.rows, dtype=bool), []
    for _ in turns:
        points = problem.points[random.integers(problem.rows, size=problem.rows)]
        free, known = _estimable(points[:, :-1], everything, problem.fit_intercept)
        try:
            again = refit(points[:, free], points[:, -1])
        except (InputError, NoFitError):
            continue
        if again.details.get("interrupted"):
            raise KeyboardInterrupt
        draw = np.full(problem.columns, np.nan)
        draw[np.append(0, free + 1)] = np.append(again.intercept, again.coef)
        draws.append(np.where(known, draw, np.nan))

    errors, lows, highs = np.full((3, problem.columns), np.nan)
    for term, values in enumerate(np.transpose(draws)):
        usable = values[~np.isnan(values)]
        if len(usable) >= FEWEST_RESAMPLES:
            errors[term] = usable.std(ddof=1)
            lows[term], highs[term] = np.quantile(usable, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    return Inference(np.append(fit.intercept, fit.coef), errors, lows, highs, len(draws))


def _estimable(predictors: Floats, kept: Mask, intercept: bool) -> tuple[Indices, Mask]:
    """The predictors to fit on these rows, and the terms that then keep their meaning."""
    own = predictors if kept.all() else predictors[kept]
    found = dependencies(own, intercept) if len(own) else {}
    known = np.ones(predictors.shape[1] + 1, dtype=bool)
    for column, others in found.items():
        known[np.array([column, *others]) + 1] = False
        known[0] &= not own[:, column].any()
    return np.setdiff1d(np.arange(predictors.shape[1]), list(found)), known
