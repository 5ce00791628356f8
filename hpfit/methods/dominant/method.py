"""The steps of `dominant`."""

import math
from dataclasses import replace

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import Hyperplane, Problem
from hpfit.details import Details
from hpfit.methods.dominant.choice import MOST_THICKENING
from hpfit.methods.dominant.cone import Cone
from hpfit.methods.dominant.kernels import rows_within
from hpfit.methods.dominant.scene import Scene
from hpfit.methods.dominant.search import PLAINLY_THIN, SlabSearch
from hpfit.methods.dominant.slabs import LEAST_SCALE, refined
from hpfit.result import Fit

# Half of these draws miss a plane of 10% in three dimensions once in 10⁷, and one of 30% in six
# once in 10⁵.
MOST_DRAWS = 32_768
# They settle a plane of 10% to 4% of its scale. The last least squares then sees every row.
POLISHED_ROWS = 20_000
# Few, so that the slab cannot drift into another than the one that was judged.
POLISHING_STEPS = 6


def fit_dominant(
    problem: Problem,
    threshold: float | None = None,
    normal: Floats | None = None,
    max_angle: float | None = None,
    n_starts: int = MOST_DRAWS,
    known_scale: float = math.inf,
) -> Fit:
    """Search a sample for slabs that stand out from their background, and keep the fullest.

    `known_scale` is that of other planes in the same cloud. What they leave of a street is still
    flat, but far thicker than they are.
    """
    cone = Cone.of(problem, normal, max_angle)
    scene = Scene(problem, POLISHED_ROWS, cone)
    fixed = (threshold or 0.0) / scene.unit
    search = SlabSearch(scene, fixed, max(MOST_THICKENING * known_scale / scene.unit, PLAINLY_THIN))
    slab = search.run(n_starts, problem.deadline)
    if slab is None:
        return _no_plane(problem, cone, search.draws)

    slab = refined(scene, scene.points, slab, fixed, POLISHING_STEPS)
    reach = threshold or slab.reach * scene.unit
    kept = rows_within(problem.points, scene.in_own_units(slab.plane).as_row(), reach)
    plane = _least_squares(problem, kept, cone)
    kept = rows_within(problem.points, plane.as_row(), reach)
    count, scale = int(np.count_nonzero(kept)), slab.scale * scene.unit
    if slab.scale <= max(LEAST_SCALE, scene.thinnest):
        scale = max(problem.residual_scale(plane, kept), problem.least_scale(plane))
    elif threshold:
        scale = problem.residual_scale(plane, kept)
    details = Details(found=True, share=count / problem.rows, scale=scale, threshold=reach)
    return _result(problem, plane, kept, replace(details, other={"draws": search.draws}))


def _least_squares(problem: Problem, kept: Mask | None, cone: Cone | None) -> Hyperplane:
    plane = problem.least_squares(kept)
    if cone is None:
        return plane
    normal = cone.nearest(plane.normal)
    return Hyperplane(normal, -float(problem.scatter(kept).centre @ normal))


def _no_plane(problem: Problem, cone: Cone | None, draws: int) -> Fit:
    """A Fit needs coefficients, so it gets those of least squares, with no row on them."""
    plane, everyone = _least_squares(problem, None, cone), np.ones(problem.rows, dtype=bool)
    scale = problem.residual_scale(plane, everyone)
    details = Details(found=False, share=0.0, scale=scale, threshold=0.0, other={"draws": draws})
    return _result(problem, plane, ~everyone, details)


def _result(problem: Problem, plane: Hyperplane, kept: Mask, details: Details) -> Fit:
    """The threshold alone decides: it already allows for rounding, or is the caller's."""
    fit = problem.result(plane, int(np.count_nonzero(kept)), outliers=kept[:0], details=details)
    return replace(fit, outliers=~kept)
