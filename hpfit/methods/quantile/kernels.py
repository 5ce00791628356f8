"""One subgradient step for many starts at once."""

import numpy as np
from numba import types

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import INDICES, INT, MATRIX, OUT_MATRIX, VECTOR, kernel


@kernel(OUT_MATRIX, MATRIX, INDICES, VECTOR, INT, types.int64[:, ::1])
def move_and_label(
    residuals: Floats, effects: Floats, chosen: Indices, steps: Floats, mask: int, keys: Indices
) -> None:
    """Add `steps` times the chosen rows of `effects` to the residuals, and fill in their keys.

    A key has the bits of |residual|, which sort as it does, with its position in the bits under
    `mask`. Selecting a key then also tells whose it is.
    """
    for start in range(len(residuals)):
        own, effect, step = residuals[start], effects[chosen[start]], steps[start]
        for row in range(len(own)):
            own[row] += step * effect[row]
        bits = own.view(np.int64)
        for row in range(len(own)):
            keys[start, row] = (bits[row] & 0x7FFFFFFFFFFFFFFF & ~mask) | row
