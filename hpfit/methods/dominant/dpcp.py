"""The method `dpcp`: the search of `dominant` with descent in place of its random draws."""

import math
from dataclasses import replace

import numpy as np

from hpfit.core.problem import Problem
from hpfit.details import Details
from hpfit.methods.dominant.method import POLISHED_ROWS
from hpfit.methods.dominant.scene import Scene
from hpfit.methods.dominant.search import SlabSearch
from hpfit.result import Fit


def fit_dpcp(problem: Problem) -> Fit:
    """Least squares on the rows near the best hyperplane; on all rows if none stands out."""
    scene = Scene(problem, POLISHED_ROWS, None)
    slab = SlabSearch(scene, 0.0, math.inf).by_descent_alone(problem.deadline)
    if slab is None:
        plane = problem.least_squares()
        fit = problem.result(plane, problem.errors(plane).sum(), details=Details(found=False))
        return replace(fit, outliers=np.ones(problem.rows, dtype=bool))
    reach = slab.reach * scene.unit
    plane = problem.least_squares(problem.errors(scene.in_own_units(slab.plane)) <= reach)
    outliers = (errors := problem.errors(plane)) > reach
    scale = max(problem.residual_scale(plane, ~outliers), problem.least_scale(plane))
    details = Details(found=True, scale=scale)
    return problem.result(plane, errors.sum(), outliers=outliers, details=details)
