"""Tukey's bisquare loss, ρ(u) = 1 − (1 − u²)³ up to 1, with u = residual / (TUNING × scale)."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import FLAG, FLOAT, INT, MATRIX, VECTOR, inner_step, kernel
from hpfit.core.kernels.selection import cutoff_for
from hpfit.methods.concentration.kernels.reweighting import Improved, improve

# Makes the scale consistent for normal errors when the mean loss is one half.
TUNING = 1.54764
# In standard units, a scale is never below rounding.
LEAST_SCALE = 4e-15


@inner_step
def _loss_and_slope(residuals: Floats, scale: float) -> tuple[float, float]:
    """The total loss, and how fast it falls as the logarithm of the scale grows."""
    loss = slope = 0.0
    inverse = 1 / (TUNING * scale)
    for index in range(len(residuals)):
        square = min((residuals[index] * inverse) ** 2, 1.0)
        loss += 1 - (1 - square) ** 3
        slope += 6 * square * (1 - square) ** 2
    return loss, slope


@inner_step
def _weigh(residuals: Floats, scale: float, target: float, weights: Floats) -> float:
    """Move the scale one fixed-point step towards the M-scale, and weigh by it."""
    if not scale:  # The median for a breakdown of one half, and a higher quantile for a lower one.
        scale = 1.4826 * cutoff_for(residuals, max(len(residuals) - int(target) - 1, 1), 0.0)
    scale = max(scale, LEAST_SCALE)
    scale = max(scale * np.sqrt(_loss_and_slope(residuals, scale)[0] / target), LEAST_SCALE)
    inverse = 1 / (TUNING * scale)
    for row in range(len(residuals)):
        weights[row] = (1 - min((residuals[row] * inverse) ** 2, 1.0)) ** 2
    return scale


@kernel(VECTOR, FLOAT, FLOAT)
def m_scale(residuals: Floats, guess: float, target: float) -> float:
    """The scale at which the total loss is `target`, from a positive guess."""
    nonzero = 0
    for row in range(len(residuals)):
        nonzero += residuals[row] != 0
    if nonzero <= target:
        return 0.0
    # Newton's method on the logarithm, kept within a bracket.
    low, high, log_scale = -np.inf, np.inf, np.log(guess)
    for _ in range(500):
        loss, slope = _loss_and_slope(residuals, np.exp(log_scale))
        low, high = (log_scale, high) if loss > target else (low, log_scale)
        move = min(max((loss - target) / (slope + 1e-300), -2.0), 2.0)
        if abs(move) < 1e-7 or high - low < 1e-12:
            return np.exp(min(max(log_scale + move, low), high))
        log_scale = log_scale + move if low < log_scale + move < high else (low + high) / 2
    return np.exp(log_scale)


@kernel(MATRIX, MATRIX, VECTOR, FLOAT, INT, FLAG)
def lower_scales(
    table: Floats, vectors: Floats, scales: Floats, target: float, steps: int, together: bool
) -> Improved:
    return improve(_weigh, m_scale, table, vectors, scales, target, steps, together)
