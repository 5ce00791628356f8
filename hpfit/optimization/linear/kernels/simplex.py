"""Least absolute deviations by a simplex method with long steps and steepest edges.

A vertex fits p rows exactly. A step frees one of them, and moves until the sum stops falling.
"""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import INT, MATRIX, VECTOR, inner_step, kernel

OPTIMALITY = 1e-10
PIVOT = 1e-9


@inner_step
def _combine(columns: Floats, weights: Floats, out: Floats) -> None:
    out[:] = 0.0
    for column in range(len(columns)):
        weight = weights[column]
        for row in range(len(out)):
            out[row] += weight * columns[column, row]


@inner_step
def _rows_passed(
    lengths: Floats, rates: Floats, slope: float, guess: float, passed: Indices
) -> int:
    """List the rows whose residuals change sign before the slope is spent, the entering one last.

    Passing a row adds its rate to the slope. Sums over all rows narrow the search to a few.
    """
    low, high, spent, trial = -1.0, np.inf, 0.0, guess
    for _ in range(60):
        total, between = 0.0, 0
        for row in range(len(lengths)):
            total += rates[row] if lengths[row] <= trial else 0.0
            between += (low < lengths[row]) & (lengths[row] <= trial)
        if total < slope:
            low, spent = trial, total
        elif between <= 24 or trial - low < 1e-9 * trial:
            high = trial
            break
        else:
            high = trial
        trial = 4 * trial if high == np.inf else (max(low, 0.0) + high) / 2
    count = near = 0
    for row in range(len(lengths)):
        if lengths[row] <= high and lengths[row] < np.inf:
            passed[near] = row
            near += 1
            if lengths[row] <= low:
                passed[near - 1], passed[count] = passed[count], row
                count += 1
    while count < near:
        nearest = count
        for other in range(count + 1, near if high > 1e-12 * guess else 0):
            if lengths[passed[other]] < lengths[passed[nearest]]:
                nearest = other
        passed[count], passed[nearest] = passed[nearest], passed[count]
        spent += rates[passed[count]]
        count += 1
        if spent >= slope:
            break
    return count


@kernel(MATRIX, VECTOR, VECTOR, INT)
def least_absolute_vertex(
    columns: Floats, y: Floats, steady_pull: Floats, most_steps: int
) -> tuple[Indices, Floats]:
    """For orthonormal predictors, one a row of `columns`: the basis rows, and the dual solution.

    It minimises Σ|y − Xβ| − `steady_pull`·β. Neither need be optimal, if the steps ran out or
    cycled among ties. A basis row of −1 is unset.
    """
    size, rows = columns.shape
    # edges[j] moves the fit by 1 at basis row j, and by 0 at the others.
    edges, basis = np.zeros((size, size)), np.full(size, -1)
    residuals, signs = y.copy(), np.empty(rows)
    moves, lengths, rates = np.empty(rows), np.empty(rows), np.empty(rows)
    passed, pull, prices = np.empty(rows, np.int64), steady_pull.copy(), np.zeros(size)
    for row in range(rows):
        signs[row] = 1.0 if y[row] >= 0 else -1.0
    for column in range(size):
        edges[column, column] = 1.0
        for row in range(rows):
            pull[column] += signs[row] * columns[column, row]

    guess = 1.0
    for _ in range(most_steps):
        slot, steepest, slope, length = -1, 0.0, 0.0, 0.0
        for edge in range(size):
            price = square = 0.0
            for column in range(size):
                price += pull[column] * edges[edge, column]
                square += edges[edge, column] ** 2
            prices[edge] = price
            gain = abs(price) - (basis[edge] >= 0)
            if gain > OPTIMALITY and gain**2 > steepest * square:
                slot, steepest, slope, length = edge, gain**2 / square, gain, np.sqrt(square)
        if slot < 0:
            break
        direction = np.copysign(1.0, prices[slot])
        _combine(columns, edges[slot], moves)
        for row in range(rows):
            rate = direction * moves[row] * signs[row] / length
            rates[row] = 2 * rate if rate > PIVOT / rows else 0.0
            lengths[row] = abs(residuals[row]) / rate if rate > PIVOT / rows else np.inf
        count = _rows_passed(lengths, rates, slope / length, guess, passed)
        if not count:
            break
        entering, leaving = passed[count - 1], basis[slot]
        guess = max(2 * lengths[entering], 1e-3 * guess, 1e-200)
        distance = direction * lengths[entering] / length
        for row in range(rows):
            residuals[row] -= distance * moves[row]

        for row in passed[:count]:
            change = -signs[row] * (1 if row == entering else 2)
            signs[row] += change
            for column in range(size):
                pull[column] += change * columns[column, row]
        if leaving >= 0:
            signs[leaving] = -direction
            for column in range(size):
                pull[column] -= direction * columns[column, leaving]
        basis[slot] = entering
        for column in range(size):
            edges[slot, column] /= moves[entering]
        for edge in range(size):
            weight = 0.0
            for column in range(size if edge != slot else 0):
                weight += edges[edge, column] * columns[column, entering]
            for column in range(size):
                edges[edge, column] -= weight * edges[slot, column]

    for edge in range(size):
        if basis[edge] >= 0:
            signs[basis[edge]] = -prices[edge]
    return basis, signs
