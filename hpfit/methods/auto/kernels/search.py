"""Least squares on some rows of a table, and the steps of the mixture."""

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.jit import FLOAT, INT, MASK, MATRIX, OUT_VECTOR, VECTOR, inner_step, kernel
from hpfit.core.kernels.factors import lower_factor, lower_gram, solve
from hpfit.methods.auto.constants import CUTOFF, FEW, LEAST_SCALE, TOLERANCE, UNDETERMINED


@kernel(MATRIX, VECTOR, INT)
def regress(values: Floats, kept: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """The lower factor, the vector and the residuals of OLS on the `count` rows marked by a 1."""
    size, residuals = values.shape[1] - 1, np.empty(len(values))
    gram = lower_gram(values, kept, size + 1)
    factor, vector, change = lower_factor(gram, size, count), np.empty(size + 1), gram[size]
    solve(factor, change)
    for column in range(size + 1):
        vector[column] = change[column] if column < size else -1.0
    # One step of refinement restores the digits that the Gram matrix lost.
    np.dot(values, vector, residuals)
    for row in range(len(values)):
        residuals[row] = residuals[row] if kept[row] else 0.0
    np.dot(values.T, residuals, change)
    solve(factor, change)
    for column in range(size):
        vector[column] -= change[column]
    np.dot(values, vector, residuals)
    return factor, vector, residuals


@kernel(MATRIX, VECTOR, OUT_VECTOR, INT)
def iterate_inversely(factor: Floats, metric: Floats, vector: Floats, steps: int) -> None:
    """Turn a vector towards that of least variance, among those of length 1 in the metric."""
    turned = np.empty(len(vector))
    for _ in range(steps):
        for column in range(len(vector)):
            turned[column] = metric[column] * vector[column]
        solve(factor, turned)
        largest = square = moved = 0.0
        for column in range(len(vector)):
            largest = max(largest, abs(turned[column]))
        for column in range(len(vector)):
            turned[column] /= largest
            square += metric[column] * turned[column] ** 2
        for column in range(len(vector)):
            before, vector[column] = vector[column], turned[column] / np.sqrt(square)
            moved += metric[column] * (vector[column] - before) ** 2
        if moved < 1e-20:
            break


@kernel(MASK, VECTOR, VECTOR, VECTOR)
def studentise(
    kept: Mask, weights: Floats, residuals: Floats, leverages: Floats
) -> tuple[Floats, float]:
    """Each row's error over its standard deviation, and the kept rows' weighted standard error."""
    errors, squares, freedom = np.empty(len(kept)), 0.0, 0.0
    for row in range(len(kept)):
        variance = max(1 - leverages[row], 1e-6) if kept[row] else 1 + leverages[row]
        errors[row] = abs(residuals[row]) / np.sqrt(variance)
        if kept[row]:
            squares += weights[row] * residuals[row] ** 2
            freedom += weights[row] * max(1 - leverages[row], 0.0)
    return errors, np.sqrt(squares / max(freedom, 1e-6))


@kernel(MASK, VECTOR, VECTOR, VECTOR, FLOAT, FLOAT)
def within_cutoffs(
    kept: Mask, errors: Floats, residuals: Floats, leverages: Floats, if_kept: float, cutoff: float
) -> tuple[Mask, Mask]:
    """The rows whose studentised errors pass, and those that do so only by being remote."""
    passing, pending = np.empty(len(kept), np.bool_), np.empty(len(kept), np.bool_)
    for row in range(len(kept)):
        limit = if_kept if kept[row] else cutoff + TOLERANCE * (leverages[row] > UNDETERMINED)
        passing[row], remote = errors[row] <= limit, not kept[row] and leverages[row] > 1
        pending[row] = passing[row] and remote and abs(residuals[row]) > cutoff
    return passing, pending


@inner_step
def _expect(
    residuals: Floats, crowding: Floats, parameters: int, least_scale: float, inlying: Floats
) -> None:
    """Fit both laws to the residuals, and update each row's chance of being an inlier."""
    # One imagined outlier at the cutoff keeps their law defined when there are few.
    inliers, outliers, squares, total, deviations = 0.0, 1.0, 0.0, 0.0, 0.0
    for row in range(len(residuals)):
        inliers += crowding[row] * inlying[row]
        outliers += crowding[row] * (1 - inlying[row])
        squares += crowding[row] * inlying[row] * residuals[row] ** 2
        total += crowding[row] * (1 - inlying[row]) * residuals[row]
    scale = max(np.sqrt(squares / max(inliers - parameters, 1.0)), least_scale)
    centre = total / outliers
    for row in range(len(residuals)):
        deviations += crowding[row] * (1 - inlying[row]) * abs(residuals[row] - centre)
    spread = max((deviations + CUTOFF * scale) / outliers, scale)
    prior = max((inliers - 1) / outliers, 1.0) * spread / scale * np.sqrt(2 / np.pi)
    for row in range(len(residuals)):
        evidence = abs(residuals[row] - centre) / spread - (residuals[row] / scale) ** 2 / 2
        inlying[row] = 1 / (1 + np.exp(-evidence) / prior)


@kernel(MATRIX, VECTOR, VECTOR, FLOAT, INT, OUT_VECTOR)
def fit_mixture(
    values: Floats, crowding: Floats, metric: Floats, floor: float, turns: int, inlying: Floats
) -> None:
    """EM steps on the chances `inlying`. Each finds its hyperplane in so many inverse `turns`."""
    rows, width = values.shape
    vector, residuals = np.empty(width), np.empty(rows)
    for _ in range(2 * FEW):
        factor = lower_factor(lower_gram(values, inlying, width), width, rows)
        vector[:], rounding = 1.0, 0.0
        iterate_inversely(factor, metric, vector, turns)
        for entry in vector:
            rounding += LEAST_SCALE * abs(entry)
        np.dot(values, vector, residuals)
        _expect(residuals, crowding, width - 1, max(rounding, floor), inlying)
