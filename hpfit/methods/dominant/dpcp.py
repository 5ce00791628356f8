"""The method `dpcp`: the best hyperplane that descent finds, whether or not it stands out."""

import numpy as np

from hpfit.core.problem import Problem
from hpfit.details import Details
from hpfit.methods.dominant.method import POLISHED_ROWS
from hpfit.methods.dominant.scene import Scene
from hpfit.methods.dominant.slabs import LEAST_SCALE, Slab, refined
from hpfit.result import Fit


def fit_dpcp(problem: Problem) -> Fit:
    """Cauchy's loss chooses, and least squares on the rows near the winner finishes."""
    scene = Scene(problem, POLISHED_ROWS, None)
    starts = scene.pursued(scene.points, problem.deadline)
    slabs = [refined(scene, scene.points, Slab.rough(*start, exact=False), 0.0) for start in starts]
    kept = np.ones(problem.rows, dtype=bool)
    if not (slabs := [slab for slab in slabs if slab.share]):  # So few rows single out nothing.
        reach = np.inf
    else:
        width = max(min(slab.scale for slab in slabs), LEAST_SCALE)

        def loss(slab: Slab) -> float:
            errors = scene.points @ slab.plane[:-1] + slab.plane[-1]
            return float(np.log(np.hypot(errors, width)).sum())

        best = min(slabs, key=loss)
        reach = best.reach * scene.unit
        kept = problem.errors(scene.in_own_units(best.plane)) <= reach
    errors = problem.errors(plane := problem.least_squares(kept))
    scale = max(problem.residual_scale(plane, errors <= reach), problem.least_scale(plane))
    return problem.result(
        plane, errors.sum(), outliers=errors > reach, details=Details(scale=scale)
    )
