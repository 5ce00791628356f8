"""The two classical fits to all rows. One outlier can ruin either."""

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.inputs.collinearity import dependencies
from hpfit.methods.each_response import best_response


def fit_ols(problem: Problem, coverage: float | None = None) -> Answer:
    """Minimise the sum of squared residuals."""
    if problem.regression:
        plane = problem.least_squares()
        return problem.result(plane, np.square(problem.errors(plane)).sum(), optimal=True)
    return best_response(problem, _all_regressions, coverage)


def _all_regressions(problem: Problem) -> Floats:
    scatter = problem.scatter()
    normals = scatter.all_regression_normals()
    # A column of zeros is itself a hyperplane. Only this route, by an inverse, fails to find it.
    if not normals.any(axis=1).all():
        return problem.least_squares().as_row()[np.newaxis]
    return np.column_stack([normals, -normals @ scatter.centre])


def fit_pca(problem: Problem) -> Answer:
    """Minimise the sum of squared distances. With a response, this is total least squares."""
    scatter = problem.scatter()
    normal = scatter.least_variance_axis()
    plane = Hyperplane(normal, -float(scatter.centre @ normal))
    objective = np.square(problem.errors(plane)).sum()
    if problem.regression:
        upright = abs(normal[-1]) <= ROUNDING or (
            abs(normal[-1]) < 1e-4 and dependencies(problem.points[:, :-1], problem.fit_intercept)
        )
        if upright:
            raise InputError(
                "The nearest hyperplane is parallel to the response's axis and predicts nothing. "
                "Look for constant or collinear predictors, or ask for a general fit."
            )
        plane = Hyperplane(normal / -normal[-1], plane.offset / -normal[-1])
    return problem.result(plane, objective, optimal=True)
