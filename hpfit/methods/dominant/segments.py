"""Plane after plane, each from the rows that the earlier ones leave."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.heaps import heaped
from hpfit.core.order import median
from hpfit.core.problem import Problem

# A slab whose middle is within so many thresholds of an earlier plane is that plane's fringe,
# which heavy tails and noise that grows with range leave behind.
FRINGE = 1.5
# Clutter between removed slabs looks like a plane, but is no denser than they were. A true plane
# has at least this share of its rows in excess of that. So many slices end the search.
LEAST_EXCESS, MOST_SLICES = 0.2, 3
SHELL_EDGES = np.array([-3.5, -2.0, -1.5, 1.5, 2.0, 3.5])
NO_PLANE = -1


def segments(problem: Problem, fit: Callable[..., Answer], most: int | None) -> list[Answer]:
    """Each has the rows that are not its own as outliers. The fullest comes first."""
    found: list[Answer] = []
    labels = np.full(problem.rows, NO_PLANE)
    left, slices = np.flatnonzero(~(heaps := heaped(problem))), 0
    rest = whole = replace(problem, points=problem.points[left]) if heaps.any() else problem
    while len(left) > problem.parameters and len(found) != most and slices < MOST_SLICES:
        known_scale = (found[0].details.scale or 0.0) if found else math.inf
        if not (latest := fit(rest, known_scale=known_scale, whole=whole.points)).objective:
            break
        on = ~latest.outliers
        fringe_of = _earlier(
            found, latest, rest.points[np.flatnonzero(on)[:: 1 + on.sum() // 1000]]
        )
        if fringe_of is not None:
            labels[left[on]] = fringe_of
        elif not found or _stands_out(latest, whole.points):
            labels[left[on]] = len(found)
            found.append(latest)
        else:
            slices += 1
        rest, left = replace(rest, points=rest.points[~on]), left[~on]
        if problem.deadline.reached():
            break
    _share_out(problem.points, found, labels)
    labels[heaps] = NO_PLANE
    fits = [_with_rows(problem, plane, labels != label) for label, plane in enumerate(found)]
    return sorted((plane for plane in fits if plane.objective), key=lambda plane: -plane.objective)


def _distances(fit: Answer, points: Floats) -> Floats:
    return points @ fit.coef + fit.intercept


def _threshold(fit: Answer) -> float:
    return fit.details.threshold or 0.0


def _width(fit: Answer) -> float:
    """Its scale, or for an exact plane its threshold."""
    return fit.details.scale or _threshold(fit)


def _earlier(found: list[Answer], new: Answer, rows: Floats) -> int | None:
    feet = rows - np.outer(_distances(new, rows), new.coef)
    for label, plane in enumerate(found):
        if median(np.abs(_distances(plane, feet))) <= FRINGE * _threshold(plane):
            return label
    return None


def _stands_out(fit: Answer, points: Floats) -> bool:
    """In the whole cloud: its core, against the denser of the shells beside that."""
    scale = _width(fit)
    below, _, core, _, above = np.histogram(_distances(fit, points), scale * SHELL_EDGES)[0]
    return bool(core - 2 * max(below, above) >= LEAST_EXCESS * fit.objective)


def _share_out(points: Floats, found: list[Answer], labels: Indices) -> None:
    """Where slabs cross, a row goes to the plane that it is likeliest to be from."""
    least = np.full(len(points), math.inf)
    for label, plane in enumerate(found):
        reach, errors = _threshold(plane), np.abs(_distances(plane, points))
        rows, scale = np.flatnonzero(errors <= reach), _width(plane)
        costs = np.square(errors[rows] / scale) / 2 + math.log(scale / plane.objective)
        better = costs < least[rows]
        least[rows[better]], labels[rows[better]] = costs[better], label


def _with_rows(problem: Problem, fit: Answer, outliers: Mask) -> Answer:
    count = problem.rows - int(np.count_nonzero(outliers))
    return replace(
        fit,
        outliers=outliers,
        objective=float(count),
        status=problem.deadline.status(optimal=False),
        details=replace(fit.details, share=count / problem.rows),
    )
