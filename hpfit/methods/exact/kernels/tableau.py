"""Every row of a design's table, written in terms of a few basis rows.

`tableau[slot, k]` is the weight of a slot in row k, so that row k's residual is the weighted sum of
the slots' values. A slot starts free, as one entry of the hyperplane's vector. A pivot gives it to
a row, whose residual it then holds. The last slot starts as the response's entry. Slots that stay
free are what a rank-deficient subset leaves undetermined.
"""

import numpy as np
from numpy.typing import NDArray

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import inner_step, step

# A branch of a search gives each row one of these states. The member FIRST starts the circle.
States = NDArray[np.int8]
OPEN, OUT, IN, FIRST = 0, 1, 2, 3
# What a turn of a search returns: its new bound, the rows that set it (if any), the branches still
# open, the nodes visited, and whether every node could be solved.
Explored = tuple[float, Indices, States, int, bool]

# A better subset beats the bound by this share. An error under EXACT, in standard units, is zero.
IMPROVEMENT = 1e-9
EXACT = 1e-12
# A weight on a free slot below this share of its row's size is rounding error.
DEPENDENT = 1e-11
# Loops over a multiple of this many rows leave no remainder to scalar code.
LANES = 16


@step
def padded(rows: int) -> int:
    return -(-rows // LANES) * LANES


@inner_step
def load(table: Floats, first: int, tableau: Floats, noise: Floats) -> None:
    """Fill in the rows round the circle from `first`, and the rounding error of each."""
    rows, width = table.shape
    tableau[:] = 0.0
    noise[:] = 0.0
    for k in range(rows):
        for slot in range(width):
            tableau[slot, k] = table[(first + k) % rows, slot]
            if slot < width - 1:
                noise[k] = max(noise[k], DEPENDENT * abs(tableau[slot, k]))


@inner_step
def free_slot(tableau: Floats, taken: Floats, noise: Floats, k: int) -> int:
    """The predictors' free slot on which row k weighs most; −1 if the basis rows determine it."""
    best, most = -1, noise[k]
    for slot in range(len(tableau) - 1):
        if not taken[slot] and abs(tableau[slot, k]) > most:
            best, most = slot, abs(tableau[slot, k])
    return best


@inner_step
def pivot(source: Floats, target: Floats, slot: int, k: int, scratch: Floats) -> None:
    """Give a slot to row k, by Gauss-Jordan elimination. The source may be the target."""
    inverse = 1 / source[slot, k]
    for row in range(source.shape[1]):
        scratch[row] = source[slot, row] * inverse
    for other in range(len(source)):
        weight = source[other, k]
        if other == slot:
            for row in range(source.shape[1]):
                target[other, row] = scratch[row]
        elif source.ctypes.data == target.ctypes.data:  # Or the loop would not vectorise.
            for row in range(source.shape[1]):
                target[other, row] -= weight * scratch[row]
        else:
            for row in range(source.shape[1]):
                target[other, row] = source[other, row] - weight * scratch[row]
        target[other, k] = other == slot


@inner_step
def write_branch(states: States, first: int, branch: States) -> None:
    """Undo the rotation, and mark where it began."""
    for k in range(len(branch)):
        branch[(first + k) % len(branch)] = states[k]
    branch[first] = FIRST


@inner_step
def read_branch(branch: States, states: States) -> int:
    """Rotate a branch's states to begin at its first member, whose row is returned."""
    first = 0
    while branch[first] != FIRST:
        first += 1
    states[:] = OUT
    for k in range(len(branch)):
        states[k] = min(branch[(first + k) % len(branch)], IN)
    return first
