"""The pivots of `hpfit.optimization.linear.vertices`, whose terms these are.

Hinge i is row i's residual less θ, and hinge m + i is minus that residual less θ.
"""

import numpy as np
from numba import types
from numpy.typing import NDArray

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.jit import INT, MATRIX, OUT_MATRIX, OUT_VECTOR, inner_step, kernel

OPTIMAL, UNFINISHED, UNBOUNDED = 0, 1, 2
LEAST_DESCENT = 1e-10


@inner_step
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for index in range(len(left)):
        total += left[index] * right[index]
    return total


@inner_step
def _add_gradient(X: Floats, hinge: int, times: float, total: Floats) -> None:
    row, sign = (X[hinge], times) if hinge < len(X) else (X[hinge - len(X)], -times)
    for column in range(len(row)):
        total[column] -= sign * row[column]
    total[-1] -= times


@inner_step
def _steepness(edge: Floats, gradient: Floats, rows: int) -> float:
    """The fall of the objective along an edge, either way, for a unit change of the hinges."""
    slope = _dot(edge, gradient)
    fall = max(slope, -1 - slope)
    if not fall > LEAST_DESCENT:
        return 0.0
    return fall / np.sqrt(_dot(edge, edge) + rows * edge[-1] ** 2)


@kernel(
    MATRIX,
    types.float32[:, ::1],
    INT,
    OUT_MATRIX,
    types.int64[::1],
    types.boolean[::1],
    *[OUT_VECTOR] * 3,
)
def pivot(
    X: Floats,
    rough: NDArray[np.float32],
    most: int,
    edges: Floats,
    active: Indices,
    positive: Mask,
    hinges: Floats,
    gradient: Floats,
    point: Floats,
) -> int:
    """Take up to `most` steps, each down the steepest edge for as long as the objective falls.

    `rough` is X in single precision, which halves the memory that a step must read.
    """
    rows, size = len(X), len(point)
    steepness, entering_row = np.empty(size), np.empty(size)
    rough_edge = np.empty(size, np.float32)
    rates, distances = np.empty(2 * rows), np.empty(2 * rows)
    for slot in range(size):
        steepness[slot] = _steepness(edges[slot], gradient, rows)
    for _ in range(most):
        leaving = np.argmax(steepness)
        if steepness[leaving] == 0:
            return OPTIMAL
        edge = edges[leaving]
        slope = _dot(edge, gradient)
        way, slope = (-1.0, -slope) if slope > 0 else (1.0, slope + 1)
        for column in range(size):
            rough_edge[column] = edge[column]
        for row in range(rows):
            fitted = np.float32(0)
            for column in range(size - 1):
                fitted += rough[row, column] * rough_edge[column]
            rates[row], rates[rows + row] = -way * (edge[-1] + fitted), -way * (edge[-1] - fitted)
        for hinge in range(2 * rows):
            nears = rates[hinge] < 0 if positive[hinge] else rates[hinge] > 0
            distances[hinge] = max(-hinges[hinge] / rates[hinge], 0.0) if nears else np.inf
        for hinge in active:
            distances[hinge] = np.inf
        if way > 0:
            positive[active[leaving]] = True
            _add_gradient(X, active[leaving], 1.0, gradient)

        while True:
            entering = int(np.argmin(distances))
            distance = distances[entering]
            if distance == np.inf:
                return UNBOUNDED
            slope += abs(rates[entering])
            crosses = slope < -LEAST_DESCENT / 2
            if positive[entering] or crosses:
                _add_gradient(X, entering, -1.0 if positive[entering] else 1.0, gradient)
                positive[entering] = not positive[entering]
            if not crosses:
                break
            distances[entering] = np.inf

        for hinge in range(2 * rows):
            hinges[hinge] += distance * rates[hinge]
        for column in range(size):
            point[column] += way * distance * edge[column]
            entering_row[column] = 0.0
        active[leaving] = entering
        _add_gradient(X, entering, 1.0, entering_row)
        rate = _dot(edge, entering_row)
        for column in range(size):
            edge[column] /= rate
        for slot in range(size):
            other = edges[slot]
            weight = 0.0 if slot == leaving else _dot(other, entering_row)
            for column in range(size):
                other[column] -= weight * edge[column]
            steepness[slot] = _steepness(other, gradient, rows)
    return UNFINISHED
