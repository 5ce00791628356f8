"""A regression quantile of many rows, for a caller that needs no bound.

A row counts only by its side of the fit. So a sample's fit sorts most rows into two sums, and only
those near it are solved for (Portnoy and Koenker 1997). That is exact once no summed row has
changed sides.
"""

import math
from dataclasses import replace

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.design import centre_and_scales
from hpfit.core.gram import blocks
from hpfit.core.order import median, smallest
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.optimization.linear.fits import LinearFits, quantile_loss

# Rows within so many standard errors of the sample's fit are near it.
NEAR = 3
# A sample pays from this many rows on, if they are also so many times its size.
FEWEST_ROWS, LEAST_REDUCTION = 20_000, 5
# Ties stall the simplex method, and would all be near. Noise of this share of an error parts them.
TIE_BREAK = 1e-7


def regression_quantile(problem: Problem, quantile: float = 0.5) -> Hyperplane:
    # This size makes the sample and the near rows fewest together. Those are twice as many.
    size = math.ceil((NEAR / 2 * problem.rows * math.sqrt(problem.parameters)) ** (2 / 3))
    if problem.rows < max(FEWEST_ROWS, LEAST_REDUCTION * size):
        return _directly(problem, quantile)
    random = np.random.default_rng(problem.seed)
    chosen = np.sort(random.choice(problem.rows, size, replace=False))
    sample = replace(problem, points=problem.points[chosen])
    if not (problem.fit_intercept or sample.points[:, :-1].any()):
        return _directly(problem, quantile)
    rough = regression_quantile(sample, quantile)
    if np.count_nonzero(tied := rows_on(sample, rough)) <= problem.parameters:
        return _from_rough(problem, quantile, rough, 2 * size)
    if tied.all():
        return rough if rows_on(problem, rough).all() else _directly(problem, quantile)

    points, noise = problem.points.copy(), TIE_BREAK * median(sample.errors(rough)[~tied])
    points[:, -1] += random.uniform(-noise, noise, problem.rows)
    rough = _directly(replace(problem, points=points[chosen]), quantile)
    plane = _from_rough(replace(problem, points=points), quantile, rough, 2 * size)
    # The rows that only the noise parts from it give the fit without that.
    errors = problem.errors(plane)
    vertex = problem.least_squares((errors <= 2 * noise) | smallest(errors, problem.parameters))
    return min(vertex, plane, key=lambda each: quantile_loss(problem, each, quantile))


def rows_on(problem: Problem, plane: Hyperplane) -> Mask:
    """A fit to responses of 0 has no terms to round but its own error, so their spread is used."""
    spread = centre_and_scales(problem.points[:, -1:], centred=True)[1][0]
    return problem.errors(plane) <= ROUNDING * spread


def _directly(problem: Problem, quantile: float) -> Hyperplane:
    return LinearFits(problem).least_absolute(quantile=quantile)[0]


def _from_rough(problem: Problem, quantile: float, rough: Hyperplane, count: int) -> Hyperplane:
    """Solve for the `count` rows nearest to a rough fit, and for more until that is enough."""
    heights = problem.points @ rough.normal + rough.offset
    distances, below = np.abs(heights) / np.sqrt(_leverages(problem)), heights > 0
    near = smallest(distances, count)
    while 2 * np.count_nonzero(near) < problem.rows and not problem.deadline.reached():
        plane = _with_sums(problem, quantile, near, below)
        crossed = ~near & ((problem.points @ plane.normal + plane.offset > 0) != below)
        if not crossed.any():
            return plane
        if np.count_nonzero(crossed) > count / 10:  # The sums have dragged the fit away.
            count = min(2 * count, problem.rows)
            crossed = smallest(distances, count)
        near |= crossed
    return _directly(problem, quantile)


def _leverages(problem: Problem) -> Floats:
    scatter, leverages = problem.scatter(), np.empty(problem.rows)
    centre, roots = scatter.centre[:-1], scatter.inverse_predictor_factor()
    for part in blocks(problem.rows):
        white = (problem.points[part, :-1] - centre) @ roots
        leverages[part] = np.einsum("ij,ij->i", white, white)
    return leverages + 1 / problem.rows


def _with_sums(problem: Problem, quantile: float, near: Mask, below: Mask) -> Hyperplane:
    """The fit to the near rows, and to one more for each side: the sum of its other rows."""
    sides, points = np.array([~near & below, ~near & ~below], dtype=float), problem.points[near]
    if not problem.fit_intercept:
        return _directly(
            replace(problem, points=np.vstack([points, sides @ problem.points])), quantile
        )
    # The intercept becomes a predictor, from which a large mean could not be told.
    centre, counts = np.median(points, axis=0), sides.sum(axis=1)
    sums = sum(sides[:, part] @ (problem.points[part] - centre) for part in blocks(problem.rows))
    points = np.column_stack(
        [np.append(np.ones(len(points)), counts), np.vstack([points - centre, sums])]
    )
    normal = _directly(replace(problem, points=points, fit_intercept=False), quantile).normal
    return Hyperplane(normal[1:], float(normal[0] - centre @ normal[1:]))
