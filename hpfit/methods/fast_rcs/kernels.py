"""The starts of FastRCS: Vakili and Schmitt, algorithm 2.4."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLOAT, INDICES, INT, MATRIX, kernel, step
from hpfit.core.kernels.elemental import through_rows, workspace

HYPERPLANES = 25
GROWING_STEPS = 3
# In standard units, a squared residual below this is zero.
ZERO = 1e-22
# Stands for the I-index of an exact fit, so that it beats every other subset's.
EXACT_FIT = -1.0


@step
def _fill_squares(columns: Floats, vector: Floats, squares: Floats) -> int:
    """Fill in the squared residuals, and count those that are zero."""
    squares[:] = 0.0
    for column in range(len(vector)):
        for row in range(len(squares)):
            squares[row] += vector[column] * columns[column, row]
    zeros = 0
    for row in range(len(squares)):
        squares[row] *= squares[row]
        zeros += squares[row] <= ZERO
    return zeros


@step
def _mean_over(squares: Floats, members: Indices) -> float:
    total = 0.0
    for row in members:
        total += squares[row]
    return total / len(members)


@step
def _lowest(values: Floats, count: int) -> Indices:
    """The rows of the `count` lowest values, in row order. Earlier rows win ties."""
    cutoff = np.partition(values, count - 1)[count - 1]
    ties = count - np.count_nonzero(values < cutoff)
    rows, found = np.empty(count, np.int64), 0
    for row in range(len(values)):
        if values[row] < cutoff or (values[row] == cutoff and ties > 0):
            ties -= values[row] == cutoff
            rows[found] = row
            found += 1
    return rows[:found]


@step
def _one_start(
    table: Floats, columns: Floats, count: int, bound: float, vectors: Floats
) -> tuple[float, Indices]:
    """A grown subset and its I-index, or infinity once that exceeds `bound`."""
    rows, width = table.shape
    space, squares = workspace(width), np.empty(rows)
    members = np.arange(rows)
    none = members[:0]
    through_rows(table, none, members, True, space, vectors[0])
    extra = width - 1 + int(np.random.random() * (rows - width + 1))
    members[width - 1] = members[extra]
    members = members[:width]

    for growth in range(1, GROWING_STEPS + 1):
        scores = np.zeros(rows)
        for vector in vectors:
            through_rows(table, none, members, True, space, vector)
            if _fill_squares(columns, vector, squares) >= count:
                return EXACT_FIT, _lowest(squares, count)
            weight = 1 / max(_mean_over(squares, members), ZERO)
            for row in range(rows):
                scores[row] += weight * squares[row]
        members = _lowest(scores, width - (width - count) * growth // GROWING_STEPS)

    index = 0.0
    for vector in vectors:
        through_rows(table, none, members, True, space, vector)
        if _fill_squares(columns, vector, squares) >= count:
            return EXACT_FIT, _lowest(squares, count)
        nearest = np.partition(squares, count - 1)[:count].mean()
        index += max(np.log(_mean_over(squares, members) / nearest), 0.0) / HYPERPLANES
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
    least, best = np.inf, np.arange(count)
    vectors = np.zeros((HYPERPLANES, table.shape[1]))
    best_vectors = vectors.copy()
    for seed in seeds:
        np.random.seed(seed)
        index, members = _one_start(table, columns, count, min(bound, least), vectors)
        if index < least:
            least, best, best_vectors = index, members, vectors.copy()
        if least == EXACT_FIT:
            break
    return least, best, best_vectors
