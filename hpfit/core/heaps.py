"""Heaps: points that are repeated far more than any other, as a camera's failed readings are.

Every hyperplane through such a point holds all of its rows, so they say nothing for any one.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, spreads_at
from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import Problem

SAMPLE_ROWS = 2000
# A heap has this share of the rows, and so many times the rows of any ordinary point.
LEAST_SHARE, LEAST_RATIO = 0.01, 10
# More points than this are the design of an experiment, and no sensor's codes.
MOST_HEAPS = 3


def heaped(problem: Problem) -> Mask:
    """The rows in heaps; none if too few others would be left for a fit."""
    points, rows = problem.points, np.zeros(problem.rows, dtype=bool)
    sample = points[:: -(-len(points) // SAMPLE_ROWS)] + 0.0  # This turns −0 into 0.
    least, first = max(int(LEAST_SHARE * len(sample)), LEAST_RATIO), np.sort(sample[:, 0])
    if not (first[least - 1 :] == first[: max(len(first) - least + 1, 0)]).any():
        return rows
    records = np.ascontiguousarray(sample).view(f"V{8 * problem.columns}").ravel()
    _, places, counts = np.unique(records, return_index=True, return_counts=True)
    order = np.argsort(-counts, kind="stable")[: MOST_HEAPS + 1]
    apart = counts[order[:-1]] >= np.maximum(LEAST_RATIO * counts[order[1:]], least)
    for place in places[order[: np.flatnonzero(apart).max(initial=-1) + 1]]:
        same = points == sample[place]
        heap, replicates = same.all(axis=1), same[:, :-1].all(axis=1)
        # Where many rows have those predictors, their responses tie by nature, as counts do.
        if not problem.regression or LEAST_RATIO * (replicates & ~heap).sum() < heap.sum():
            rows |= heap
    return rows & (problem.rows - np.count_nonzero(rows) > 2 * problem.parameters)


def without_heaps(problem: Problem, fit: Callable[[Problem], Answer]) -> Answer:
    """A fit to the other rows. A heap is flagged if it lies further off than every kept row."""
    if not (heaps := heaped(problem)).any():
        return fit(problem)
    found = fit(replace(problem, points=problem.points[~heaps]))
    details = replace(found.details, repeated=int(np.count_nonzero(heaps)))

    def flags(coef: Floats, intercept: float, others: Mask) -> Mask:
        errors = problem.errors(problem.hyperplane(coef, intercept))
        outliers = errors > errors[~heaps][~others].max(initial=0.0)
        outliers[~heaps] = others
        return outliers

    if rival := details.rival:
        outliers = flags(rival.coef, rival.intercept, rival.outliers)
        details = replace(details, rival=rival._replace(outliers=outliers))
    if details.robustness is not None:
        weights = np.zeros(problem.rows)
        weights[~heaps] = details.robustness
        details = replace(details, robustness=weights)
    if details.spread and details.precisions is not None:
        spreads = spreads_at(details.spread, problem.points[:, :-1])
        details = replace(details, precisions=spreads**-2.0)
    outliers = flags(found.coef, found.intercept, found.outliers)
    return replace(found, outliers=outliers, details=details)
