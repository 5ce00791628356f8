"""One linear program, tall and dense, that serves LAD, Chebyshev fits and Algorithm 1:

    minimise (the sum of the k largest |y − Xβ|) − g·β
    = minimise kθ + Σν − g·β  subject to  θ + ν ≥ |y − Xβ|, ν ≥ 0.

Mehrotra's predictor-corrector method solves it. A step costs one weighted Gram matrix of X, O(mp²),
where a general solver would factorise a system over all the rows.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.optimization.linear.kernels.newton import fill_moves, right_side, row_weights

MOST_STEPS = 200
STEP_SHARE = 0.9995
# The duality gap at which to stop, and the dual infeasibility as a share of the first.
GAP_A_ROW = 1e-12
INFEASIBILITY = 1e-9
ROUGH_GAP = 1e-4


class Solution(NamedTuple):
    """`signs` is the dual solution: within ±1, with Xᵀ signs = −g."""

    beta: Floats
    signs: Floats


def minimise_largest(
    X: Floats,
    y: Floats,
    deadline: Deadline,
    count: int | None = None,
    pull: Floats | None = None,
    roughly: bool = False,
) -> Solution:
    """Solve for k = `count`, or all rows, and g = `pull`. At the deadline, give the last iterate.

    X should be well conditioned, and the errors that matter at β = 0 should be near 1.
    `roughly` stops early, and so can form the Gram matrices in single precision.
    """
    threshold = float(count is not None)
    excess = np.maximum(np.abs(y) - threshold, 0) + 1
    families = [threshold + excess - y, threshold + excess + y, excess]
    # Written out, since rounding would lose the 1 beside a huge response.
    slacks = np.maximum(families[: 2 if count is None else 3], 1.0)
    duals = 1 / slacks / (1 / slacks).sum(axis=0)
    beta = np.zeros(X.shape[1])
    pull = np.zeros_like(beta) if pull is None else pull
    system = _NewtonSystem(X, count, pull, slacks, duals, np.float32 if roughly else np.float64)

    infeasibility = 1.0
    for step in range(MOST_STEPS):
        gap = float(np.vdot(slacks, duals))
        solved = gap <= GAP_A_ROW * len(y) and infeasibility <= INFEASIBILITY
        if (
            solved
            or gap <= (ROUGH_GAP if roughly else 1e-4 * GAP_A_ROW)
            or (step and deadline.reached())
        ):
            break
        system.factorise()
        _, primal, dual = system.solve(np.zeros_like(slacks))
        reachable = np.vdot(
            slacks + min(primal, 1) * system.slack_moves, duals + min(dual, 1) * system.dual_moves
        )
        target = (reachable / gap) ** 3 * gap / slacks.size
        move, primal, dual = system.solve(
            (target - system.slack_moves * system.dual_moves) / slacks
        )
        if not np.isfinite(move).all():
            break
        primal, dual = min(STEP_SHARE * primal, 1), min(STEP_SHARE * dual, 1)
        beta += primal * move
        slacks += primal * system.slack_moves
        duals += dual * system.dual_moves
        infeasibility *= 1 - dual
    return Solution(beta, duals[0] - duals[1])


class _NewtonSystem:
    """The equations for one step from `slacks` and `duals`, which the caller updates in place."""

    def __init__(
        self,
        X: Floats,
        count: int | None,
        pull: Floats,
        slacks: Floats,
        duals: Floats,
        precision: type[np.floating],
    ) -> None:
        self._X, self._count, self._pull = X, count, pull
        self._slacks, self._duals = slacks, duals
        self._scaled = np.empty(X.shape, precision)
        self._syrk = blas.get_blas_funcs("syrk", dtype=precision)
        self.slack_moves, self.dual_moves = np.empty_like(slacks), np.empty_like(slacks)

    def factorise(self) -> None:
        self._ratios, roots, mixed, corner = row_weights(self._slacks, self._duals)
        np.multiply(self._X, roots[:, np.newaxis], out=self._scaled)
        size = self._X.shape[1]
        matrix = np.zeros((size + 1, size + 1), order="F")
        matrix[:size, :size] = self._syrk(1.0, self._scaled.T)
        matrix[:size, size] = mixed @ self._X
        matrix[size, size] = 1.0 if self._count is None else corner
        # A small ridge holds still the directions that the rows leave undetermined.
        diagonal = np.einsum("ii->i", matrix)
        ridge = np.append(np.full(size, diagonal[:size].mean()), diagonal[size])
        ridge *= np.finfo(self._scaled.dtype).resolution
        for _ in range(8):
            diagonal += ridge
            self._factor, failed = lapack.dpotrf(matrix, clean=False)
            if not failed:
                return
            ridge *= 100

    def solve(self, aims: Floats) -> tuple[Floats, float, float]:
        """The move of β, and the longest primal and dual steps. Also fills in the other moves."""
        shares, corner = right_side(self._ratios, aims)
        side = np.empty(len(self._factor))
        side[:-1] = shares @ self._X + self._pull
        side[-1] = 0.0 if self._count is None else corner - self._count
        move = lapack.dpotrs(self._factor, side)[0]
        primal, dual = fill_moves(
            *(self._slacks, self._duals, self._ratios, aims),
            *(self._X @ move[:-1], move[-1], self.slack_moves, self.dual_moves),
        )
        return move[:-1], primal, dual
