"""Chebyshev fits on a tableau, by the exchange method: a dual simplex method with long steps.

The tableau's last row, u, says that the response has coefficient 1: u·e = 1 for the slots' values
e. So the least largest |e| is 1/‖u‖₁, at e = sign(u)/‖u‖₁. While the response's slot is free, the
basis rows are fitted exactly.
"""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import inner_step
from hpfit.methods.exact.kernels.tableau import IN, States, free_slot, pivot

# A member may exceed the level by this share of it.
SLACK = 1e-10
# Stands in for a weight of zero in u, which could make the exchanges cycle.
NUDGE = 1e-12
STALLED = -1.0


@inner_step
def fill_residuals(tableau: Floats, taken: Floats, residuals: Floats) -> float:
    """Every row's residual at the Chebyshev fit to the basis rows, and the level of that fit."""
    width, size = tableau.shape
    if not taken[width - 1]:
        for row in range(size):
            residuals[row] = tableau[width - 1, row]
        return 0.0
    norm = 0.0
    for slot in range(width):
        norm += abs(tableau[slot, size - 1])
    residuals[:] = 0.0
    for slot in range(width):
        if taken[slot]:
            if abs(tableau[slot, size - 1]) < 1e-3 * NUDGE * norm:
                tableau[slot, size - 1] = NUDGE * norm * (1 + np.sin(slot + 1e3 * norm) / 2)
            value = np.copysign(1 / norm, tableau[slot, size - 1])
            for row in range(size):
                residuals[row] += value * tableau[slot, row]
    return 1 / norm


@inner_step
def leaving_slot(tableau: Floats, taken: Floats, k: int, residual: float, steps: Floats) -> int:
    """The slot to give row k so that the level rises most: a weighted median of u over the row."""
    width, size = tableau.shape
    sign, slope, heaviest = np.copysign(1.0, residual), 1.0, 0.0
    for slot in range(width):
        weight = sign * tableau[slot, k] * np.copysign(taken[slot], tableau[slot, size - 1])
        slope -= weight
        heaviest = max(heaviest, weight)
        steps[slot] = abs(tableau[slot, size - 1]) / weight if weight > 0 else np.inf
    best = -1
    while slope < 0:
        nearest = 0
        for slot in range(width):
            if steps[slot] < steps[nearest]:
                nearest = slot
        if steps[nearest] == np.inf:
            break
        if abs(tableau[nearest, k]) > 1e-9 * heaviest:
            best = nearest
        steps[nearest] = np.inf
        slope += 2 * abs(tableau[nearest, k])
    return best


@inner_step
def admit(
    source: Floats,
    target: Floats,
    taken: Floats,
    noise: Floats,
    k: int,
    residual: float,
    scratch: Floats,
) -> bool:
    """Bring row k, which the fit misses or does not determine, into the basis."""
    slot = free_slot(source, taken, noise, k)
    if slot < 0:
        last = len(source) - 1
        slot = leaving_slot(source, taken, k, residual, scratch) if taken[last] else last
        if slot < 0:
            return False
    pivot(source, target, slot, k, scratch)
    taken[slot] = 1.0
    for other in range(len(source) - 1):
        if not taken[other]:
            target[other, target.shape[1] - 1] = 0.0
    return True


@inner_step
def settle(
    tableau: Floats,
    taken: Floats,
    noise: Floats,
    states: States,
    least: float,
    most: float,
    residuals: Floats,
    scratch: Floats,
) -> float:
    """Exchange until no member is over the level, or `least`. Stop once the level passes `most`.

    The basis must span the members' predictors. Returns the level, or STALLED.
    """
    for _ in range(200 + 50 * len(tableau)):
        level = fill_residuals(tableau, taken, residuals)
        if level > most:
            return level
        worst, largest = -1, max(level * (1 + SLACK), least)
        over = 0
        for row in range(len(residuals)):
            over += (states[row] == IN) & (abs(residuals[row]) > largest)
        if not over:
            return level
        for row in range(len(residuals)):
            if states[row] == IN and abs(residuals[row]) > largest:
                worst, largest = row, abs(residuals[row])
        if not admit(tableau, tableau, taken, noise, worst, residuals[worst], scratch):
            break
    return STALLED


@inner_step
def span_members(
    tableau: Floats, taken: Floats, noise: Floats, states: States, scratch: Floats
) -> None:
    """Start a freshly loaded tableau: give slots to members until they span the others."""
    taken[:] = 0.0
    tableau[len(tableau) - 1, tableau.shape[1] - 1] = 1.0
    for k in range(len(states)):
        if states[k] == IN and free_slot(tableau, taken, noise, k) >= 0:
            admit(tableau, tableau, taken, noise, k, 0.0, scratch)
