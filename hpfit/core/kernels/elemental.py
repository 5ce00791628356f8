"""Hyperplanes through just enough rows."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLAG, INDEX_MATRIX, INT, MATRIX, kernel, step

PIVOT_TOLERANCE = 1e-9
# The inverse of a smaller pivot would overflow when squared.
LEAST_PIVOT = 1e-150


@step
def workspace(width: int) -> tuple[Floats, Indices]:
    return np.empty((width + 1, width)), np.empty((2, width), np.int64)


@step
def through_rows(
    table: Floats,
    given: Indices,
    pool: Indices,
    regression: bool,
    space: tuple[Floats, Indices],
    vector: Floats,
) -> None:
    """Fill in a vector orthogonal to p independent rows of the m × (p + 1) table.

    Rows join one at a time, by Gauss-Jordan elimination: first the given ones, then random ones
    from the pool, which is reordered to begin with those used. A row that depends on the earlier
    ones is passed over, which repairs singular subsets. In a regression the last entry is −1.
    """
    width = table.shape[1]
    # reduced[t, :free] is the t-th accepted row on the columns order[:free], which lack a pivot.
    reduced, rest, order, pivots = space[0], space[0][width], space[1][0], space[1][1]
    for slot in range(width):
        order[slot] = width - 1 - slot
    free, accepted, drawn = width, 0, 0
    for attempt in range(-len(given), len(pool)):
        if free == 1:
            break
        if attempt < 0:
            row = table[given[attempt]]
        else:
            pick = attempt + int(np.random.random() * (len(pool) - attempt))
            pool[attempt], pool[pick] = pool[pick], pool[attempt]
            row = table[pool[attempt]]

        for slot in range(free):
            rest[slot] = row[order[slot]]
        for earlier in range(accepted):
            weight = row[pivots[earlier]]
            for slot in range(free):
                rest[slot] -= weight * reduced[earlier, slot]
        pivot = free - 1
        for slot in range(int(regression), free):
            if abs(rest[slot]) > abs(rest[pivot]):
                pivot = slot
        largest = 0.0
        for column in range(width - int(regression)):
            largest = max(largest, abs(row[column]))
        if not abs(rest[pivot]) > max(PIVOT_TOLERANCE * largest, LEAST_PIVOT):
            continue

        free -= 1
        pivots[accepted], inverse = order[pivot], 1 / rest[pivot]
        order[pivot], rest[pivot] = order[free], rest[free]
        for slot in range(free):
            rest[slot] *= inverse
            reduced[accepted, slot] = rest[slot]
        for earlier in range(accepted):
            weight = reduced[earlier, pivot]
            reduced[earlier, pivot] = reduced[earlier, free]
            for slot in range(free):
                reduced[earlier, slot] -= weight * rest[slot]
        accepted += 1
        if attempt >= 0:
            pool[drawn], pool[attempt] = pool[attempt], pool[drawn]
            drawn += 1

    vector[:] = 0.0
    vector[order[0]] = -1.0
    for earlier in range(accepted):
        vector[pivots[earlier]] = reduced[earlier, 0]


@kernel(MATRIX, INDEX_MATRIX, FLAG, INT)
def elemental_vectors(table: Floats, subsets: Indices, regression: bool, seed: int) -> Floats:
    """`through_rows` for each subset. A subset with no rows is a random draw."""
    vectors = np.empty((len(subsets), table.shape[1]))
    pool, space = np.arange(len(table)), workspace(table.shape[1])
    np.random.seed(seed)  # Numba keeps its own generator, one a thread.
    for index, subset in enumerate(subsets):
        through_rows(table, subset, pool, regression, space, vectors[index])
    return vectors
