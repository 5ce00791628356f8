"""The row-by-row algebra of an interior-point step; see `hpfit.optimization.linear.interior_point`.

Slacks and duals have a row for each family of constraints: θ + ν ≥ r, θ + ν ≥ −r and, if there is a
threshold θ, ν ≥ 0. Each ν is eliminated by its own equation, which leaves a system in β and θ.
"""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import FLOAT, MATRIX, OUT_MATRIX, VECTOR, kernel


@kernel(MATRIX, MATRIX)
def row_weights(slacks: Floats, duals: Floats) -> tuple[Floats, Floats, Floats, float]:
    """The ratios dual / slack, and each row's share of the system's ββ and βθ parts; then θθ."""
    ratios = duals / slacks
    rows = ratios.shape[1]
    roots, mixed, corner = np.empty(rows), np.empty(rows), 0.0
    for row in range(rows):
        above, below = ratios[0, row], ratios[1, row]
        floor = ratios[-1, row] * (len(ratios) - 2)
        inverse = 1 / (above + below + floor)
        roots[row] = np.sqrt((4 * above * below + (above + below) * floor) * inverse)
        mixed[row] = (above - below) * floor * inverse
        corner += (above + below) * floor * inverse
    return ratios, roots, mixed, corner


@kernel(MATRIX, MATRIX)
def right_side(ratios: Floats, aims: Floats) -> tuple[Floats, float]:
    """Each row's share of the right side for β, and the right side for θ.

    `aims` are the duals that would meet the target products if no slack moved.
    """
    shares, corner = np.empty(ratios.shape[1]), 0.0
    third = len(ratios) - 2
    for row in range(len(shares)):
        above, below = ratios[0, row], ratios[1, row]
        excess = aims[0, row] + aims[1, row] + aims[-1, row] * third - 1
        excess /= above + below + ratios[-1, row] * third
        shares[row] = aims[0, row] - aims[1, row] - (above - below) * excess
        corner += aims[0, row] + aims[1, row] - (above + below) * excess
    return shares, corner


@kernel(MATRIX, MATRIX, MATRIX, MATRIX, VECTOR, FLOAT, OUT_MATRIX, OUT_MATRIX)
def fill_moves(
    slacks: Floats,
    duals: Floats,
    ratios: Floats,
    aims: Floats,
    fitted_move: Floats,
    threshold_move: float,
    slack_moves: Floats,
    dual_moves: Floats,
) -> tuple[float, float]:
    """Fill in the moves, and return the longest steps that keep slacks and duals positive."""
    third = len(ratios) - 2
    for row in range(ratios.shape[1]):
        above, below = ratios[0, row], ratios[1, row]
        excess = aims[0, row] + aims[1, row] + aims[-1, row] * third - 1
        excess -= (above + below) * threshold_move + (above - below) * fitted_move[row]
        excess_move = excess / (above + below + ratios[-1, row] * third)
        slack_moves[-1, row] = excess_move
        slack_moves[0, row] = excess_move + threshold_move + fitted_move[row]
        slack_moves[1, row] = excess_move + threshold_move - fitted_move[row]
    primal = dual = np.inf
    for family in range(len(ratios)):
        for row in range(ratios.shape[1]):
            move = slack_moves[family, row]
            dual_move = aims[family, row] - ratios[family, row] * move - duals[family, row]
            dual_moves[family, row] = dual_move
            if slacks[family, row] + primal * move < 0:
                primal = -slacks[family, row] / move
            if duals[family, row] + dual * dual_move < 0:
                dual = -duals[family, row] / dual_move
    return primal, dual
