"""Single passes over the rows of a matrix."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLOAT, INDICES, MATRIX, OUT_MATRIX, OUT_VECTOR, VECTOR, kernel


@kernel(MATRIX, INDICES, exact_order=True)
def column_means(points: Floats, rows: Indices) -> Floats:
    """Summed as offsets from the first row, so that a constant column centres to exactly zero."""
    anchor = points[rows[0]]
    total = np.zeros(points.shape[1])
    for row in rows:
        for column in range(points.shape[1]):
            total[column] += points[row, column] - anchor[column]
    for column in range(points.shape[1]):
        total[column] = anchor[column] + total[column] / len(rows)
    return total


@kernel(MATRIX, INDICES, VECTOR, OUT_MATRIX)
def gather_centred(points: Floats, rows: Indices, centre: Floats, out: Floats) -> None:
    for position, row in enumerate(rows):
        for column in range(points.shape[1]):
            out[position, column] = points[row, column] - centre[column]


@kernel(MATRIX, VECTOR, FLOAT)
def residuals_and_magnitudes(
    points: Floats, normal: Floats, offset: float
) -> tuple[Floats, Floats]:
    """`offset + points @ normal`, and the size of the terms that cancelled in each sum."""
    residuals = np.empty(len(points))
    magnitudes = np.empty(len(points))
    for row in range(len(points)):
        residual, magnitude = offset, abs(offset)
        for column in range(points.shape[1]):
            term = points[row, column] * normal[column]
            residual += term
            magnitude += abs(term)
        residuals[row] = residual
        magnitudes[row] = magnitude
    return residuals, magnitudes


@kernel(OUT_VECTOR, VECTOR, FLOAT, exact_order=True)
def to_errors(residuals: Floats, magnitudes: Floats, rounding: float) -> bool:
    """Drop the signs, and what is within each row's own rounding.

    Says whether an error is left that another row's rounding would cover.
    """
    least, greatest = np.inf, 0.0
    for row in range(len(residuals)):
        error = abs(residuals[row])
        residuals[row] = error = 0.0 if error <= rounding * magnitudes[row] else error
        least = error if 0 < error < least else least
        greatest = magnitudes[row] if magnitudes[row] > greatest else greatest
    return least <= rounding * greatest
