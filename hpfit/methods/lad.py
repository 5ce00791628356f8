"""Least absolute deviations, and the other regression quantiles (Koenker and Bassett 1978).

They resist outlying responses, but not outlying predictors.
"""

from dataclasses import replace

from hpfit.answer import Answer, Details
from hpfit.core.problem import ROUNDING, Problem
from hpfit.errors import InputError
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.optimization.linear.fits import LinearFits, quantile_loss

OPTIMALITY_GAP = 1e-8


def fit_lad(
    problem: Problem, coverage: float | None = None, quantile: float | None = None
) -> Answer:
    """Minimise the sum of absolute residuals, with unequal weights on the sides for a `quantile`.

    Rows far from an outer quantile are ordinary, so outliers and scale are always the median's.
    """
    if not problem.regression:
        if quantile is not None:
            raise InputError("A quantile is one of a response, so a general fit takes none.")
        return best_response(problem, one_at_a_time(fit_lad), coverage)
    fits = LinearFits(problem)
    if quantile is None or quantile == 0.5:
        return _solved(problem, fits, 0.5)
    answer, middle = _solved(problem, fits, float(quantile)), _solved(problem, fits, 0.5)
    plane = problem.hyperplane(middle.coef, middle.intercept)
    scale = max(problem.residual_scale(plane, ~middle.outliers), problem.least_scale(plane))
    return replace(answer, outliers=middle.outliers).with_details(scale=scale)


def _solved(problem: Problem, fits: LinearFits, quantile: float) -> Answer:
    """It is "optimal" by a dual solution's bound."""
    plane, bound = fits.least_absolute(quantile=quantile)
    objective = quantile_loss(problem, plane, quantile)
    gap, allowed = objective - bound, OPTIMALITY_GAP * objective
    proved = gap <= allowed or gap <= allowed + ROUNDING * problem.magnitudes(plane).sum()
    estimand = "median" if quantile == 0.5 else f"{quantile:g} quantile"
    details = Details(estimand=estimand, quantile=quantile)
    return problem.result(
        plane, objective, optimal=bool(proved), lower_bound=bound, details=details
    )
