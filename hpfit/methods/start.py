"""The `start` option: a finished Fit, or a method to run first, on the same clock."""

from collections.abc import Callable

from hpfit.answer import Answer
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.result import Fit

Start = Fit | Answer | Callable[[Problem], Answer]


def starting_plane(problem: Problem, start: Start) -> Hyperplane:
    fit = start(problem) if callable(start) else start
    expected = problem.columns - problem.regression
    if len(fit.coef) != expected:
        raise InputError(
            f"The start has {len(fit.coef)} coefficients, and this fit has {expected}."
        )
    return problem.hyperplane(fit.coef, fit.intercept * problem.fit_intercept)


def require_named(start: object) -> None:
    if isinstance(start, Fit):
        raise InputError("This general fit is one regression a column, so start must be a name.")
