"""Hyperplanes through just enough rows."""

import numpy as np

from hpfit.arrays import Floats, Indices
from hpfit.kernels import FLAG, INDEX_MATRIX, INT, MATRIX, kernel

PIVOT_TOLERANCE = 1e-9


@kernel(MATRIX, INDEX_MATRIX, FLAG, INT)
def elemental_vectors(table: Floats, subsets: Indices, regression: bool, seed: int) -> Floats:
    """For each subset, a vector orthogonal to p independent rows of the m × (p + 1) table.

    Rows join one at a time, by Gauss-Jordan elimination: first the subset's own, then random ones.
    A row that depends on the earlier ones is passed over, which repairs singular subsets. So a
    subset with no rows is a random draw. In a regression the last entry is −1.
    """
    rows, width = table.shape
    vectors = np.zeros((len(subsets), width))
    shuffled = np.arange(rows)
    # reduced[t, :free] is the t-th accepted row on the columns order[:free], which lack a pivot.
    reduced = np.empty((width, width))
    order = np.empty(width, np.int64)
    pivots = np.empty(width, np.int64)
    rest = np.empty(width)
    np.random.seed(seed)  # Numba keeps its own generator, one a thread.

    for index, subset in enumerate(subsets):
        for slot in range(width):
            order[slot] = width - 1 - slot
        free, accepted = width, 0
        for attempt in range(-len(subset), rows):
            if free == 1:
                break
            if attempt < 0:
                row = table[subset[attempt]]
            else:
                pick = attempt + int(np.random.random() * (rows - attempt))
                shuffled[attempt], shuffled[pick] = shuffled[pick], shuffled[attempt]
                row = table[shuffled[attempt]]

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
            if not abs(rest[pivot]) > PIVOT_TOLERANCE * largest:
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

        vectors[index, order[0]] = -1.0
        for earlier in range(accepted):
            vectors[index, pivots[earlier]] = reduced[earlier, 0]
    return vectors
