"""The centre of least trimmed sum of distances: LTAD in the 1-norm, LTED in the 2-norm."""

from functools import partial

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.core.kernels.nearest import mark_smallest
from hpfit.core.order import column_medians, medians_in_place
from hpfit.methods.location.cloud import Cloud
from hpfit.methods.location.kernels import distances_to

STARTS = 200
FIRST_STEPS = 2
MOST_STEPS = 1000
FINALISTS = 10
# The starts of larger data get their first steps on a sample of this many rows.
SAMPLE_ROWS = 1000
# With at most this many values the starts are cheap: there are more, and all are finished.
SMALL_VALUES = 100
BATCH_VALUES = 1 << 19


def _locate_trimmed(
    norm: int, cloud: Cloud, coverage: float | None = None, n_starts: int | None = None
) -> Answer:
    """Concentration steps from the coordinate-wise median and from medians of a few random rows."""
    count, (rows, columns) = cloud.covered_rows(coverage), cloud.points.shape
    # Working about the median makes a shift of the data change nothing but that median.
    origin = column_medians(cloud.points)
    points = cloud.points - origin
    if columns == 1:
        return cloud.result(origin + _best_window(points[:, 0], count), count, norm, optimal=True)

    random = np.random.default_rng(cloud.seed)
    small = points.size <= SMALL_VALUES
    starts = [np.zeros(columns)]
    for start in range((n_starts or STARTS * (1 + 2 * small)) - 1):
        if start % 256 == 255 and cloud.deadline.reached():
            break
        starts.append(column_medians(points[random.integers(rows, size=1 + start % 4)]))
    centres = np.array(starts)
    if not small:
        sample = (
            points if rows <= SAMPLE_ROWS else random.choice(points, SAMPLE_ROWS, replace=False)
        )
        share = -(-count * len(sample) // rows)
        centres = _ranked(sample, centres, share, norm, FIRST_STEPS, cloud.deadline)[:FINALISTS]
    best = _ranked(points, centres, count, norm, MOST_STEPS, cloud.deadline)[0]
    return cloud.result(origin + best, count, norm)


locate_ltad = partial(_locate_trimmed, 1)
locate_lted = partial(_locate_trimmed, 2)


def _best_window(values: Floats, count: int) -> float:
    """In one dimension the best rows are consecutive, and cost their upper half less the lower."""
    ascending = np.sort(values)
    middle, half = len(values) // 2, count // 2
    # Summed outwards from the middle, so that far values do not swamp near ones.
    sums = np.concatenate(
        [-np.cumsum(ascending[:middle][::-1])[::-1], [0], np.cumsum(ascending[middle:])]
    )
    firsts = np.arange(len(values) - count + 1)
    upper = sums[firsts + count] - sums[firsts + count - half]
    first = np.argmin(upper - (sums[firsts + half] - sums[firsts]))
    return float(ascending[first + (count - 1) // 2] + ascending[first + half]) / 2


def _ranked(
    points: Floats, centres: Floats, count: int, norm: int, steps: int, deadline: Deadline
) -> Floats:
    """The centres after up to `steps` steps, best first."""
    columns = np.ascontiguousarray(points.T)
    batch = max(1, BATCH_VALUES // points.size)
    finished: list[tuple[Floats, Floats]] = []
    for first in range(0, len(centres), batch):
        if finished and deadline.reached():
            break
        batch_centres = centres[first : first + batch].copy()
        finished.append(_concentrated(columns, batch_centres, count, norm, steps, deadline))
    moved, objectives = map(np.concatenate, zip(*finished, strict=True))
    return moved[np.argsort(objectives, kind="stable")]


def _concentrated(
    columns: Floats, centres: Floats, count: int, norm: int, steps: int, deadline: Deadline
) -> tuple[Floats, Floats]:
    objectives = np.full(len(centres), np.inf)
    moving = np.arange(len(centres))
    for step in range(steps + 1):
        distances = distances_to(columns, centres[moving], norm == 2)
        nearest = np.partition(distances, count - 1, axis=1)
        totals = nearest[:, :count].sum(axis=1)
        gaining = totals < (1 - 1e-13) * objectives[moving]
        objectives[moving] = totals
        moving = moving[gaining]
        if step == steps or not len(moving) or (step and deadline.reached()):
            break
        marks = mark_smallest(distances[gaining], nearest[gaining, count - 1], count)
        if norm == 1:
            members = np.nonzero(marks)[1].reshape(len(moving), count)
            centres[moving] = medians_in_place(np.take(columns, members, axis=1)).T
        else:
            centres[moving] = _weiszfeld_step(columns, centres[moving], marks, distances[gaining])
    return centres, objectives


def _weiszfeld_step(columns: Floats, centres: Floats, marks: Floats, distances: Floats) -> Floats:
    """Towards the spatial median of the marked points. Those at the centre hold it back."""
    apart = distances > 0
    weights = np.divide(marks, distances, out=np.zeros_like(marks), where=apart)
    total = weights.sum(axis=1, keepdims=True)
    pull = weights @ columns.T - total * centres
    strength = np.linalg.norm(pull, axis=1, keepdims=True)
    surplus = np.maximum(strength - (marks * ~apart).sum(axis=1, keepdims=True), 0)
    return centres + np.divide(
        pull * surplus, strength * total, out=np.zeros_like(pull), where=surplus > 0
    )
