"""Tukey's bisquare loss, ρ(u) = 1 − (1 − u²)³ up to 1, with u = residual / (TUNING × scale)."""

import numpy as np

from hpfit.arrays import Floats
from hpfit.kernels import FLOAT, MATRIX, VECTOR, kernel, step

# Makes the scale consistent for normal errors when the mean loss is one half.
TUNING = 1.54764


@step
def _loss_and_slope(residuals: Floats, scale: float) -> tuple[float, float]:
    """The total loss, and how fast it falls as the logarithm of the scale grows."""
    loss = slope = 0.0
    inverse = 1 / (TUNING * scale)
    for index in range(len(residuals)):
        square = min((residuals[index] * inverse) ** 2, 1.0)
        loss += 1 - (1 - square) ** 3
        slope += 6 * square * (1 - square) ** 2
    return loss, slope


@kernel(MATRIX, VECTOR, FLOAT, FLOAT)
def improved_weights(
    residuals: Floats, scales: Floats, target: float, floor: float
) -> tuple[Floats, Floats]:
    """Move each row's scale one fixed-point step towards its M-scale, and weigh by it."""
    weights, improved = np.empty(residuals.shape), np.empty(len(scales))
    for row in range(len(residuals)):
        scale = max(scales[row], floor)
        scale = max(scale * np.sqrt(_loss_and_slope(residuals[row], scale)[0] / target), floor)
        inverse = 1 / (TUNING * scale)
        for column in range(residuals.shape[1]):
            weights[row, column] = (1 - min((residuals[row, column] * inverse) ** 2, 1.0)) ** 2
        improved[row] = scale
    return weights, improved


@kernel(MATRIX, VECTOR, FLOAT, FLOAT)
def m_scales(residuals: Floats, guesses: Floats, target: float, bound: float) -> Floats:
    """For each row, the scale at which the total loss is `target`; infinity if above `bound`."""
    scales = np.full(len(residuals), np.inf)
    for row, values in enumerate(residuals):
        if 0 < bound < np.inf and _loss_and_slope(values, bound)[0] > target:
            continue
        if np.count_nonzero(values) <= target:
            scales[row] = 0.0
            continue
        # Newton's method on the logarithm, kept within a bracket.
        low, high = -np.inf, np.inf
        log_scale = np.log(guesses[row] if guesses[row] > 0 else np.abs(values).max())
        for _ in range(500):
            loss, slope = _loss_and_slope(values, np.exp(log_scale))
            low, high = (log_scale, high) if loss > target else (low, log_scale)
            move = min(max((loss - target) / (slope + 1e-300), -2.0), 2.0)
            if abs(move) < 1e-12 or high - low < 1e-12:
                break
            log_scale = log_scale + move if low < log_scale + move < high else (low + high) / 2
        scales[row] = np.exp(log_scale)
    return scales
