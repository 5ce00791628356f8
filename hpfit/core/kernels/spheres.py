"""Distances in a cloud of points, and its cuts in two."""

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.fortran import NO, RIGHT, UPPER, routine
from hpfit.core.jit import MATRIX, kernel

STRIP_ROWS = 512

dtrsm = routine("blas", "dtrsm")


@kernel(MATRIX, MATRIX)
def whitened_squares(rows: Floats, factor: Floats) -> Floats:
    """Each row's squared length under a lower factor, in as many columns as that has."""
    size, squares = len(factor), np.zeros(len(rows))
    for first in range(0, len(rows), STRIP_ROWS):
        count, totals = min(STRIP_ROWS, len(rows) - first), squares[first:]
        strip = np.empty((size, count))
        for row in range(count):
            for column in range(size):
                strip[column, row] = rows[first + row, column]
        dtrsm(RIGHT, UPPER, NO, NO, count, size, 1.0, factor, max(size, 1), strip, count)
        for column in range(size):
            for row in range(count):
                totals[row] += strip[column, row] ** 2
    return squares


@kernel(MATRIX, MATRIX, exact_order=True)
def best_cuts(projections: Floats, ascending: Floats) -> tuple[Mask, Floats]:
    """For each centred row: the larger side of its best cut, and the variance that explains."""
    lines, count = projections.shape
    sides, clarity = np.empty((lines, count), np.bool_), np.empty(lines)
    for line in range(lines):
        cut, most, total, squares = 0, -1.0, 0.0, ascending[line, count - 1] ** 2
        for at in range(count - 1):
            total += ascending[line, at]
            squares += ascending[line, at] ** 2
            between = total**2 / ((at + 1) * (count - at - 1))
            if between > most:
                cut, most = at, between
        clarity[line], edge = most / (squares + 1e-300), ascending[line, cut]
        for at in range(count):
            sides[line, at] = (projections[line, at] > edge) != (2 * cut > count - 2)
    return sides, clarity
