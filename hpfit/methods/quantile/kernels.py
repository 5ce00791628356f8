"""Subgradient steps on γ: one for many starts at once, or many for one start."""

import numpy as np
from numba import types

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import (
    FLOAT,
    INDICES,
    INT,
    MATRIX,
    OUT_MATRIX,
    OUT_VECTOR,
    VECTOR,
    inner_step,
    kernel,
)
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


@inner_step
def _add(residuals: Floats, step: float, effect: Floats) -> None:
    for row in range(len(residuals)):
        residuals[row] += step * effect[row]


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
        errors = residuals[start]
        _add(errors, steps[start], effects[chosen[start]])
        rows[start] = _row_at(errors, count, cutoff_for(errors, count, guesses[start]))


@kernel(MATRIX, MATRIX, OUT_VECTOR, OUT_VECTOR, FLOAT, INT, INT)
def best_on_path(
    columns: Floats,
    products: Floats,
    residuals: Floats,
    beta: Floats,
    step_size: float,
    steps: int,
    count: int,
) -> float:
    """The least γ on one path from β, which is moved there. `products` is XXᵀ, or empty."""
    current, least, gamma = beta.copy(), np.inf, 0.0
    for _ in range(steps + 1):
        row = _row_at(residuals, count, cutoff_for(residuals, count, gamma))
        gamma, step = abs(residuals[row]), -step_size * np.sign(residuals[row])
        if gamma < least:
            least, beta[:] = gamma, current
        for index, column in enumerate(columns):
            current[index] += step * column[row]
            if not len(products):
                _add(residuals, step * column[row], column)
        if len(products):
            _add(residuals, step, products[row])
    return least
