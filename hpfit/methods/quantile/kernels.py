"""One subgradient step for many starts at once."""

import numpy as np
from numba import types

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import INDICES, INT, MATRIX, OUT_MATRIX, VECTOR, inner_step, kernel
from hpfit.core.kernels.selection import cutoff_for

MAGNITUDE = 0x7FFFFFFFFFFFFFFF


@inner_step
def _row_at(residuals: Floats, count: int, cutoff: float) -> int:
    """The row of the count-th least magnitude, given a cutoff for so many. Ties go by row."""
    # Magnitudes sort as their bits do, and the greatest of integers is found in vectors.
    bits, limit = residuals.view(np.int64), np.float64(cutoff).view(np.int64)
    greatest = held = 0
    for row in range(len(bits)):
        within = bits[row] & MAGNITUDE <= limit
        greatest = max(greatest, (bits[row] & MAGNITUDE) if within else 0)
        held += within
    for row in range(len(bits) - 1, 0, -1):
        if bits[row] & MAGNITUDE == greatest:
            if held <= count:
                return row
            held -= 1
    return 0


@kernel(OUT_MATRIX, MATRIX, INDICES, VECTOR, INT, VECTOR, types.int64[::1])
def move_and_select(
    residuals: Floats,
    effects: Floats,
    chosen: Indices,
    steps: Floats,
    count: int,
    guesses: Floats,
    rows: Indices,
) -> None:
    """Add `steps` times the chosen `effects` to each start's residuals. Fill in its row at γ."""
    for start in range(len(residuals)):
        errors, effect, step = residuals[start], effects[chosen[start]], steps[start]
        for row in range(len(errors)):
            errors[row] += step * effect[row]
        rows[start] = _row_at(errors, count, cutoff_for(errors, count, guesses[start]))
