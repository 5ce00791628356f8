"""Distances in a cloud of points, and its cuts in two."""

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.fortran import NO, RIGHT, UPPER, routine
from hpfit.core.jit import INDICES, INT, MATRIX, kernel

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


@kernel(MATRIX, INDICES, INT)
def along_leading_axis(points: Floats, rows: Indices, steps: int) -> tuple[Floats, Floats]:
    """These rows' places, in any unit, after a few power steps; and distances from their mean."""
    centred, distances = np.empty((len(rows), points.shape[1])), np.empty(len(rows))
    centre, farthest = np.zeros(points.shape[1]), 0
    for row in rows:
        for column in range(len(centre)):
            centre[column] += points[row, column]
    for column in range(len(centre)):
        centre[column] /= len(rows)
    for at, row in enumerate(rows):
        square = 0.0
        for column in range(len(centre)):
            centred[at, column] = points[row, column] - centre[column]
            square += centred[at, column] ** 2
        distances[at] = np.sqrt(square)
        farthest = at if distances[at] > distances[farthest] else farthest
    places = np.dot(centred, centred[farthest])
    for _ in range(steps):
        places = np.dot(centred, np.dot(places, centred))
    return places, distances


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
