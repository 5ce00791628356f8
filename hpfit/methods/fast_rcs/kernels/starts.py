"""The starts of FastRCS: Vakili and Schmitt, algorithm 2.4."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLOAT, INDICES, INT, MATRIX, inner_step, kernel, step
from hpfit.core.kernels.elemental import through_rows, workspace
from hpfit.core.kernels.selection import cutoff_for, trimmed_squares
from hpfit.methods.fast_rcs.kernels.hyperplanes import draw_hyperplanes
from hpfit.methods.fast_rcs.kernels.lanes import HYPERPLANES, LANES
from hpfit.methods.fast_rcs.kernels.scores import ZERO, fill_scores, first_reaching, surely_exceeds

GROWING_STEPS = 3
# Stands for the I-index of an exact fit, so that it beats every other subset's.
EXACT_FIT = -1.0
# Up to so many rows, all of a start's squares are stored, to screen it.
SCREENED_ROWS = 50_000


@inner_step
def _fill_residuals(columns: Floats, vectors: Floats, lane: int, residuals: Floats) -> int:
    """Of one hyperplane. Counts those that are zero."""
    for column in range(len(columns)):
        entry = vectors[column, lane]
        for row in range(len(residuals)):
            residuals[row] = entry * columns[column, row] + (residuals[row] if column else 0.0)
    zeros = 0
    for row in range(len(residuals)):
        zeros += residuals[row] ** 2 <= ZERO
    return zeros


@inner_step
def _mean_square(residuals: Floats, members: Indices) -> float:
    total = 0.0
    for at in range(len(members)):
        total += residuals[np.uint64(members[at])] ** 2
    return total / len(members)


@step
def _nearest(values: Floats, count: int, guess: float) -> Indices:
    """The rows of the `count` least magnitudes, in row order. Earlier rows win ties.

    Callers index by that count, so NaNs, which no cutoff holds, are taken if the others run out.
    """
    cutoff, ties = cutoff_for(values, count, guess), count
    for row in range(len(values)):
        ties -= abs(values[row]) < cutoff
    rows, found = np.empty(count + 1, np.int64), 0
    for row in range(len(values)):
        rows[found] = row
        taken = (abs(values[row]) < cutoff) | (len(values) - row <= count - found)
        if abs(values[row]) == cutoff and ties > 0:
            taken, ties = True, ties - 1
        found = min(found + taken, count)
    return rows[:found]


@step
def _one_start(
    table: Floats, columns: Floats, count: int, bound: float, systems: Floats, squares: Floats
) -> tuple[float, Indices]:
    """A grown subset and its I-index, or infinity once that exceeds `bound`."""
    rows, width = table.shape
    members, values = np.arange(rows), np.empty(rows)
    through_rows(table, members[:0], members, True, workspace(width), np.empty(width))
    extra = width - 1 + int(np.random.random() * (rows - width + 1))
    members[width - 1] = members[extra]
    members = members[:width]

    for growth in range(1, GROWING_STEPS + 1):
        vectors = draw_hyperplanes(table, columns, members, systems)
        exact = first_reaching(fill_scores(table, vectors, members, values), count)
        if exact >= 0:
            _fill_residuals(columns, vectors, exact, values)
            return EXACT_FIT, _nearest(values, count, 0.0)
        size = width - (width - count) * growth // GROWING_STEPS
        members = _nearest(values, size, 2.0 * HYPERPLANES)

    vectors = draw_hyperplanes(table, columns, members, systems)
    if len(squares) and surely_exceeds(table, vectors, members, bound, squares):
        return np.inf, members
    index = 0.0
    for lane in range(HYPERPLANES):
        if _fill_residuals(columns, vectors, lane, values) >= count:
            return EXACT_FIT, _nearest(values, count, 0.0)
        mean = _mean_square(values, members)
        nearest = trimmed_squares(values, np.sqrt(mean), count) / count
        index += max(np.log(mean / nearest), 0.0) / HYPERPLANES
        if index > bound:
            return np.inf, members
    return index, members


@kernel(MATRIX, MATRIX, INT, FLOAT, INDICES)
def most_congruent(
    table: Floats, columns: Floats, count: int, bound: float, seeds: Indices
) -> tuple[float, Indices, Floats]:
    """Over one start a seed: the least I-index up to `bound`, its subset and its hyperplanes.

    `columns` is the table transposed. The first start wins a tie.
    """
    rows, width = table.shape
    least, best = np.inf, np.arange(count)
    systems = np.zeros((width, width, LANES))
    squares = np.empty((rows if rows <= SCREENED_ROWS else 0, LANES))
    vectors = systems[-1].copy()
    for seed in seeds:
        np.random.seed(seed)
        index, members = _one_start(table, columns, count, min(bound, least), systems, squares)
        if index < least:
            least, best, vectors = index, members, systems[-1].copy()
        if least == EXACT_FIT:
            break
    return least, best, vectors.T[:HYPERPLANES]
