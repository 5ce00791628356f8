"""The steps of `dominant`."""

import math
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.core.heaps import heaped
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.resolution import ROUNDING_VARIANCE, explained_by_rounding
from hpfit.methods.dominant.choice import MOST_THICKENING, NEARLY_ALL
from hpfit.methods.dominant.cone import Cone
from hpfit.methods.dominant.kernels import rows_within
from hpfit.methods.dominant.scene import Scene
from hpfit.methods.dominant.search import MOST_DRAWS, PLAINLY_THIN, SlabSearch
from hpfit.methods.dominant.slabs import LEAST_SCALE, refined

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
    whole: Floats | None = None,
) -> Answer:
    """Search a sample for slabs that stand out from their background, and keep the fullest.

    The problem may be what other planes leave of a `whole` cloud, and `known_scale` is then
    theirs. What they leave of a street is still flat, but far thicker than they are.
    """
    cone, heaps = Cone.of(problem, normal, max_angle), heaped(problem)
    others = replace(problem, points=problem.points[~heaps]) if heaps.any() else problem
    scene = Scene(others, POLISHED_ROWS, cone, whole)
    fixed = (threshold or 0.0) / scene.unit
    search = SlabSearch(scene, fixed, max(MOST_THICKENING * known_scale / scene.unit, PLAINLY_THIN))
    slab = search.run(n_starts, problem.deadline)
    told = Details(repeated=int(np.count_nonzero(heaps)) or None, other={"draws": search.draws})
    if slab is None:
        return _no_plane(problem, cone, told)

    slab, step = refined(scene, scene.points, slab, fixed, POLISHING_STEPS), 0.0
    if scene.blurs:  # The blur must stay only if the plane would shrink to one level without it.
        sharp = refined(scene, scene.sharp, slab, fixed)
        step = scene.step_across(sharp.plane, sharp.reach, scene.sharp) * scene.unit
        slab = slab if step or sharp.share < NEARLY_ALL * slab.share else sharp
    reach = threshold or slab.reach * scene.unit
    is_level = step > 0
    if is_level:  # The next level on each side is rounding too, unless this is a model's face.
        levels = np.round(others.errors(scene.in_own_units(slab.plane)) / step)
        step *= explained_by_rounding(levels, 1.0)
        reach = max(reach, 1.5 * step)
    kept = rows_within(problem.points, scene.in_own_units(slab.plane).as_row(), reach) & ~heaps
    plane = _least_squares(problem, kept, cone)
    kept = rows_within(problem.points, plane.as_row(), reach) & ~heaps
    count, scale = int(np.count_nonzero(kept)), slab.scale * scene.unit
    if is_level or slab.scale <= max(LEAST_SCALE, scene.thinnest):
        least = step * math.sqrt(ROUNDING_VARIANCE) or problem.least_scale(plane)
        scale = max(problem.residual_scale(plane, kept), least)
    elif threshold:
        scale = problem.residual_scale(plane, kept)
    details = replace(told, found=True, share=count / problem.rows, scale=scale, threshold=reach)
    return _result(problem, plane, kept, details)


def _least_squares(problem: Problem, kept: Mask | None, cone: Cone | None) -> Hyperplane:
    plane = problem.least_squares(kept)
    if cone is None:
        return plane
    normal = cone.nearest(plane.normal)
    return Hyperplane(normal, -float(problem.scatter(kept).centre @ normal))


def _no_plane(problem: Problem, cone: Cone | None, told: Details) -> Answer:
    """An answer needs coefficients, so it gets those of least squares, with no row on them."""
    plane, everyone = _least_squares(problem, None, cone), np.ones(problem.rows, dtype=bool)
    scale = problem.residual_scale(plane, everyone)
    details = replace(told, found=False, share=0.0, scale=scale, threshold=0.0)
    return _result(problem, plane, ~everyone, details)


def _result(problem: Problem, plane: Hyperplane, kept: Mask, details: Details) -> Answer:
    """The threshold alone decides: it already allows for rounding, or is the caller's."""
    fit = problem.result(plane, int(np.count_nonzero(kept)), outliers=kept[:0], details=details)
    return replace(fit, outliers=~kept)
