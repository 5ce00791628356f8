"""CBreg and CBgen: Brooks and Chinneck (2023), section II. What it leaves open follows MATLAB."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpfit.answer import Answer, Details, Stage
from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import beyond_three_mads, medians_in_place, smallest
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.scatter import Scatter
from hpfit.methods.cb.changepoints import abrupt_changes

CLOSE_PERCENTILE = 16
MAD_OFFSET = 1.0


class _Attempt(NamedTuple):
    name: str
    plane: Hyperplane
    errors: Floats
    dropped: Mask


def fit_cb(problem: Problem) -> Answer:
    """Algorithms 1 and 2: of three fits, keep the one with most rows close by (its ABM count)."""
    stages = list(_stages(problem))
    close = np.percentile(stages[0].errors, CLOSE_PERCENTILE, method="hazen")
    counts = [int(np.count_nonzero(stage.errors <= close)) for stage in stages]
    best = max(range(len(stages)), key=lambda index: (counts[index], index))

    report = [
        Stage(stage.name, *problem.coefficients(stage.plane), count, stage.dropped)
        for stage, count in zip(stages, counts, strict=True)
    ]
    return problem.result(
        stages[best].plane,
        objective=counts[best],
        outliers=beyond_three_mads(stages[best].errors),
        details=Details(stages=report, other={"chosen": stages[best].name}),
    )


def _stages(problem: Problem) -> Iterator[_Attempt]:
    def refit(name: str, dropped: Mask) -> _Attempt:
        plane = problem.least_squares(~dropped if dropped.any() else None)
        return _Attempt(name, plane, problem.errors(plane), dropped)

    axes = _principal_axes(problem)  # First, since a general fit then finds its normal among them.
    yield refit("initial", np.zeros(problem.rows, dtype=bool))
    if problem.deadline.reached():
        return
    predictor = refit("predictor", leverage_outliers(problem.points, axes))
    yield predictor
    if problem.deadline.reached():
        return
    yield refit("corrector", error_outliers(predictor.errors, keep_at_least=problem.columns))


def _principal_axes(problem: Problem) -> Floats:
    if problem.fit_intercept:
        return problem.scatter().principal_axes
    return Scatter(problem.points, np.arange(problem.rows)).principal_axes


def leverage_outliers(points: Floats, principal_axes: Floats) -> Mask:
    """Section II-A: the rows from the first abrupt change in the upper half of sorted D onwards."""
    rows, columns = points.shape
    start = (rows + 1) // 2 - 1 if rows >= 2 * columns else columns
    if start >= rows:
        return np.zeros(rows, dtype=bool)
    scores = outlyingness(points, principal_axes)
    ascending = np.sort(scores)
    changes = abrupt_changes(ascending)
    later = changes[changes >= start]
    dropped = scores >= ascending[later[0] if len(later) else start]
    return _leaving_enough(dropped, scores, columns)


def outlyingness(points: Floats, principal_axes: Floats) -> Floats:
    """D: each row's largest scaled distance from the median, over columns and principal axes."""
    rows, columns = points.shape
    scores = np.zeros(rows)
    coordinates = np.empty((columns, rows))
    scratch = np.empty((min(max(1, (1 << 16) // rows), columns), rows))

    def absorb_coordinates() -> None:
        for first in range(0, columns, len(scratch)):
            axes = coordinates[first : first + len(scratch)]
            shuffled = scratch[: len(axes)]
            np.copyto(shuffled, axes)
            axes -= medians_in_place(shuffled)[:, np.newaxis]
            np.copyto(shuffled, np.abs(axes, out=axes))
            axes /= medians_in_place(shuffled)[:, np.newaxis] + MAD_OFFSET
            np.maximum(scores, axes.max(axis=0), out=scores)

    for first in range(0, rows, 512):  # In strips, so that the transposition stays in the cache.
        coordinates[:, first : first + 512] = points[first : first + 512].T
    absorb_coordinates()
    np.matmul(principal_axes, points.T, out=coordinates)
    absorb_coordinates()
    return scores


def error_outliers(errors: Floats, keep_at_least: int) -> Mask:
    """Step 5: the rows whose error is over three scaled MADs from the median error."""
    return _leaving_enough(beyond_three_mads(errors, two_sided=True), errors, keep_at_least)


def _leaving_enough(dropped: Mask, scores: Floats, count: int) -> Mask:
    """If too few rows would remain to fix a hyperplane, keep those of lowest score instead."""
    count = min(count, len(scores))
    return dropped if np.count_nonzero(~dropped) >= count else ~smallest(scores, count)
