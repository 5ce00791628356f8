"""Least absolute deviations. It resists outlying responses, but not outlying predictors."""

from hpfit.answer import Answer
from hpfit.core.problem import ROUNDING, Problem
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.optimization.linear.fits import LinearFits

OPTIMALITY_GAP = 1e-8


def fit_lad(problem: Problem, coverage: float | None = None) -> Answer:
    """Minimise the sum of absolute residuals. "optimal" rests on a dual solution's bound."""
    if not problem.regression:
        return best_response(problem, one_at_a_time(fit_lad), coverage)
    plane, bound = LinearFits(problem).least_absolute()
    objective = problem.errors(plane).sum()
    gap, allowed = objective - bound, OPTIMALITY_GAP * objective
    proved = gap <= allowed or gap <= allowed + ROUNDING * problem.magnitudes(plane).sum()
    return problem.result(plane, objective, optimal=bool(proved), lower_bound=bound)
