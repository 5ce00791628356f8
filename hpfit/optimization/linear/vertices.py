"""The program of `hpfit.optimization.linear.interior_point`, by the simplex method from near by.

Its objective is kθ − g·β plus the positive parts of 2m hinges, ±(y − Xβ) − θ. At a vertex p + 1 of
them are zero, and an edge frees one of those. Algorithm 1 solves one program after another whose
optima share most of their zero hinges, so a few pivots of O(mp) replace twenty steps of O(mp²).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from hpfit.core.arrays import Floats, Indices
from hpfit.core.deadline import Deadline
from hpfit.optimization.linear.kernels.pivots import OPTIMAL, UNFINISHED, pivot

# Beyond this many pivots a parameter, ties have stalled the search.
MOST_PIVOTS = 10
# Multiplications between looks at the clock.
TURN_WORK = 2e7
CERTAINTY = 1e-9
# Rounding builds up over the pivots. If the proof fails, they go on from a new factorisation.
FRESH_STARTS = 3


def optimum_near(
    X: Floats, y: Floats, deadline: Deadline, count: int, pull: Floats, beta: Floats
) -> Floats | None:
    """The optimal β, from the vertex nearest to this one. None unless the duals prove it.

    X should have orthonormal columns, or be rows of such a matrix.
    """
    size = X.shape[1] + 1
    if len(X) <= size:
        return None
    linear = np.append(-pull, count)
    point = np.append(beta, np.partition(np.abs(y - X @ beta), -count)[-count])
    active = np.argpartition(np.abs(_hinges(X, y, point)), size)[:size]
    for _ in range(FRESH_STARTS):
        edges = _edges(X, active)
        if edges is None:
            return None
        point -= _hinges(X, y, point)[active] @ edges
        hinges = _hinges(X, y, point)
        positive = hinges > 0
        positive[active] = False
        gradient = linear + _gradient(X, positive.astype(float))
        if not _reaches_optimum(X, deadline, edges, active, positive, hinges, gradient, point):
            return None

        point -= _hinges(X, y, point)[active] @ edges
        hinges, duals = _hinges(X, y, point), positive.astype(float)
        duals[active] = np.clip(-edges @ (linear + _gradient(X, duals)), 0, 1)
        gap = np.sum(np.maximum(hinges, 0) - duals * hinges)
        infeasibility = np.abs(linear + _gradient(X, duals)).max()
        if gap <= CERTAINTY * point[-1] and infeasibility <= CERTAINTY:
            return point[:-1]
    return None


def _reaches_optimum(X: Floats, deadline: Deadline, *vertex: NDArray[Any]) -> bool:
    rough, size = X.astype(np.float32), X.shape[1] + 1
    turn = max(min(int(TURN_WORK / X.size), size), 1)
    for _ in range(0, MOST_PIVOTS * (size + 10), turn):
        state = pivot(X, rough, turn, *vertex)
        if state != UNFINISHED or deadline.reached():
            break
    # Where θ reaches 0 every row's two hinges meet, and a pivot may divide by zero.
    return state == OPTIMAL and all(np.isfinite(part).all() for part in vertex)


def _hinges(X: Floats, y: Floats, point: Floats) -> Floats:
    residuals = y - X @ point[:-1]
    return np.append(residuals, -residuals) - point[-1]


def _gradient(X: Floats, weights: Floats) -> Floats:
    """Of a weighted sum of the hinges, in β and θ."""
    return np.append((weights[len(X) :] - weights[: len(X)]) @ X, -weights.sum())


def _edges(X: Floats, active: Indices) -> Floats | None:
    """Row j raises active hinge j by 1 and holds the others. None if they fix no vertex."""
    signs = np.where(active < len(X), -1.0, 1.0)[:, np.newaxis]
    gradients = np.column_stack([signs * X[active % len(X)], np.full(len(active), -1.0)])
    factors, order, singular = lapack.dgetrf(gradients)
    if singular or np.abs(factors.diagonal()).min() < CERTAINTY:
        return None
    return np.ascontiguousarray(lapack.dgetri(factors, order, lwork=64 * len(order))[0].T)
