"""Concentration steps for least trimmed squares."""

from hpfit.core.arrays import Floats
from hpfit.core.jit import FLAG, FLOAT, INT, MATRIX, VECTOR, inner_step, kernel
from hpfit.core.kernels.selection import cutoff_for, trimmed_squares
from hpfit.methods.concentration.kernels.reweighting import Improved, improve


@inner_step
def _mark_nearest(residuals: Floats, guess: float, count: float, marks: Floats) -> float:
    """1 for the `count` least magnitudes. Earlier rows win ties."""
    cutoff, marked = cutoff_for(residuals, int(count), guess), 0.0
    for row in range(len(marks)):
        mark = 1.0 if abs(residuals[row]) <= cutoff else 0.0
        marks[row] = mark
        marked += mark
    row = len(marks) - 1
    while marked > count and row >= 0:
        if abs(residuals[row]) == cutoff:
            marks[row] = 0.0
            marked -= 1
        row -= 1
    return cutoff


@kernel(MATRIX, MATRIX, VECTOR, FLOAT, INT, FLAG)
def concentrate(
    table: Floats, vectors: Floats, cutoffs: Floats, count: float, steps: int, together: bool
) -> Improved:
    return improve(_mark_nearest, trimmed_squares, table, vectors, cutoffs, count, steps, together)
