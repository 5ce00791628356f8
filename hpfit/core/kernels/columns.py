"""The passes that put columns in standard units."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import MATRIX, OUT_MATRIX, VECTOR, kernel

STRIP_ROWS = 256


@kernel(MATRIX)
def transposed(points: Floats) -> Floats:
    """In one pass over the rows, where NumPy's copy makes one for each column."""
    columns = np.empty((points.shape[1], len(points)))
    for first in range(0, len(points), STRIP_ROWS):
        strip = points[first : first + STRIP_ROWS]
        for column in range(len(columns)):
            part = columns[column, first:]
            for row in range(len(strip)):
                part[row] = strip[row, column]
    return columns


@kernel(OUT_MATRIX, VECTOR, exact_order=True)
def to_deviations(rows: Floats, centres: Floats) -> None:
    for row in range(len(rows)):
        centre = centres[row]
        for at in range(rows.shape[1]):
            rows[row, at] = abs(rows[row, at] - centre)


@kernel(MATRIX, VECTOR, VECTOR, OUT_MATRIX, exact_order=True)
def fill_standardised(points: Floats, centre: Floats, scales: Floats, table: Floats) -> None:
    """If the table has a column to spare, its first is of ones."""
    first = table.shape[1] - points.shape[1]
    for row in range(len(points)):
        if first:
            table[row, 0] = 1.0
        standard = table[row, first:]
        for column in range(len(standard)):
            standard[column] = (points[row, column] - centre[column]) / scales[column]
