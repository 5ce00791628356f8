"""The MM-estimator: Yohai (1987), with the bisquare loss and Fast-S as its start."""

from functools import partial

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.bisquare import Bisquare, reach_for
from hpfit.core.design import Design
from hpfit.core.gram import reweighted
from hpfit.core.problem import OUTLIER_SCALES, Hyperplane, Problem
from hpfit.methods.concentration.fast_s import fit_fast_s
from hpfit.methods.each_response import best_response, one_at_a_time

MOST_STEPS = 500
# The steps end once no row's weight changes by more.
TOLERANCE = 1e-9


def fit_mm(
    problem: Problem,
    coverage: float | None = None,
    n_starts: int | None = None,
    efficiency: float = 0.95,
) -> Answer:
    """Lower Σρ(r / (c s)) from the S-estimate, whose scale s stays fixed, by reweighting."""
    if not problem.regression:
        regress = partial(fit_mm, n_starts=n_starts, efficiency=efficiency)
        return best_response(problem, one_at_a_time(regress), coverage)
    start = fit_fast_s(problem, n_starts=n_starts)
    plane, scale = problem.hyperplane(start.coef, start.intercept), start.details.scale or 0.0
    law = Bisquare(reach_for(efficiency) * scale)
    if scale:
        plane = _descended(problem, plane, law)
    errors = problem.errors(plane)
    return problem.result(
        plane,
        law.loss(errors),
        outliers=errors > OUTLIER_SCALES * scale,
        details=Details(scale=scale, reach=law.reach),
    )


def _descended(problem: Problem, start: Hyperplane, law: Bisquare) -> Hyperplane:
    """The start's residuals stand in for the response, so the steps find only the change."""
    points = problem.points.copy()
    points[:, -1] = -(problem.points @ start.normal + start.offset)
    design = Design(Problem(points, True, problem.fit_intercept))
    table = design.table
    table[:, -1] = points[:, -1] / design.unit
    vector, weights = np.append(np.zeros(design.parameters), -1.0), np.zeros(problem.rows)
    for _ in range(MOST_STEPS):
        residuals = table @ vector
        before, weights = weights, law.weights(residuals * design.unit)
        if np.abs(weights - before).max() < TOLERANCE or problem.deadline.reached():
            break
        vector = reweighted(table, vector, residuals, weights)
    change = design.hyperplane(np.append(vector[:-1], 0.0))
    return Hyperplane(start.normal + change.normal, start.offset + change.offset)
