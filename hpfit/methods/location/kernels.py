"""Distances from points to centres."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import FLAG, MATRIX, OUT_VECTOR, VECTOR, kernel


@kernel(MATRIX, MATRIX, FLAG)
def distances_to(columns: Floats, centres: Floats, euclidean: bool) -> Floats:
    """A row for each centre. `columns` holds the points, one a column."""
    distances = np.zeros((len(centres), columns.shape[1]))
    for index, to_centre in enumerate(distances):
        for column, values in enumerate(columns):
            at = centres[index, column]
            if euclidean:
                for row in range(len(to_centre)):
                    to_centre[row] += (values[row] - at) ** 2
            else:
                for row in range(len(to_centre)):
                    to_centre[row] += abs(values[row] - at)
        if euclidean:
            for row in range(len(to_centre)):
                to_centre[row] = np.sqrt(to_centre[row])
    return distances


# Fused arithmetic would give the median row an error of rounding size, and so a sign.
@kernel(MATRIX, VECTOR, VECTOR, OUT_VECTOR, exact_order=True)
def add_shrunk_slopes(columns: Floats, weights: Floats, centre: Floats, slope: Floats) -> float:
    """Σ|wᵢxᵢⱼ − mⱼ| over these columns. Its slope in each weight is added to `slope`."""
    total = 0.0
    for column, values in enumerate(columns):
        for row in range(len(values)):
            error = weights[row] * values[row] - centre[column]
            total += abs(error)
            slope[row] += values[row] * ((1.0 if error > 0 else 0.0) - (1.0 if error < 0 else 0.0))
    return total
