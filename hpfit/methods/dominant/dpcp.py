"""The method `dpcp`: the search of `dominant` with descent in place of its random draws."""

import math
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.heaps import without_heaps
from hpfit.core.problem import Problem
from hpfit.methods.dominant.method import POLISHED_ROWS
from hpfit.methods.dominant.scene import Scene
from hpfit.methods.dominant.search import SlabSearch


def fit_dpcp(problem: Problem) -> Answer:
    fit = without_heaps(problem, _by_descent)
    errors = problem.errors(problem.hyperplane(fit.coef, fit.intercept))
    return replace(fit, objective=float(errors.sum()))


def _by_descent(problem: Problem) -> Answer:
    """Least squares on the rows near the best hyperplane; on all rows if none stands out."""
    scene = Scene(problem, POLISHED_ROWS, None)
    slab = SlabSearch(scene, 0.0, math.inf).by_descent_alone(problem.deadline)
    if slab is None:
        fit = problem.result(problem.least_squares(), math.nan, details=Details(found=False))
        return replace(fit, outliers=np.ones(problem.rows, dtype=bool))
    reach = slab.reach * scene.unit
    plane = problem.least_squares(problem.errors(scene.in_own_units(slab.plane)) <= reach)
    outliers = problem.errors(plane) > reach
    scale = max(problem.residual_scale(plane, ~outliers), problem.least_scale(plane))
    details = Details(found=True, scale=scale)
    return problem.result(plane, math.nan, outliers=outliers, details=details)
