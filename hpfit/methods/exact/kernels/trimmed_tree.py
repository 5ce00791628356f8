"""Depth-first search for h rows whose root sum of squared residuals is under a bound.

The tableau is kept so that the members' sum of squares, at slot values e, is its least plus ‖e‖².
So the last slot holds each row's residual from their least-squares fit, and the squared length of
its other weights is its leverage.
"""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLOAT, INT, MATRIX, STATE_MATRIX, inner_step, kernel
from hpfit.methods.exact.kernels.tableau import (
    EXACT,
    IMPROVEMENT,
    IN,
    LANES,
    OPEN,
    OUT,
    Explored,
    States,
    free_slot,
    load,
    padded,
    pivot,
    read_branch,
    write_branch,
)

# λ: the weight of a member's place on the circle, against that of the squares before it.
BLEND = 0.75
# The most values that the tableaus of one path may hold.
PATH_VALUES = 1 << 22


@inner_step
def _admit(
    source: Floats, target: Floats, taken: Floats, noise: Floats, k: int, scratch: Floats
) -> float:
    """Update the rows from k on, by Potter's square-root formula. Returns the rise in squares."""
    slot = free_slot(source, taken, noise, k)
    if slot >= 0:
        pivot(source, target, slot, k, scratch)
        taken[slot] = 1.0
        return 0.0
    last, start = len(source) - 1, k // LANES * LANES
    overlaps = scratch[start:]
    overlaps[:] = 0.0
    for slot in range(last):
        weight, column = source[slot, k] * taken[slot], source[slot, start:]
        for row in range(len(overlaps)):
            overlaps[row] += weight * column[row]
    residual, inflation = source[last, k], 1 + scratch[k]
    shrinkage = 1 / (inflation + np.sqrt(inflation))
    for slot in range(last + 1):
        weight = source[slot, k] * taken[slot] * shrinkage if slot < last else residual / inflation
        column, updated = source[slot, start:], target[slot, start:]
        for row in range(len(overlaps)):
            updated[row] = column[row] - weight * overlaps[row]
    return residual**2 / inflation


@inner_step
def _look_ahead(
    tableau: Floats,
    taken: Floats,
    noise: Floats,
    after: int,
    missing: int,
    room: float,
    rises: Floats,
    scratch: Floats,
) -> bool:
    """Fill in what each later row would add. False if `missing` of them cannot fit in the room.

    With the members' squares shared equally among n newcomers, each adds at least
    r² / (1 + n × leverage). The n least of those sum to at least nτ − Σ max(τ − each, 0).
    """
    last, start = len(tableau) - 1, after // LANES * LANES
    leverages, residuals, row_rises = scratch[start:], tableau[last, start:], rises[start:]
    leverages[:] = 0.0
    for slot in range(last):
        column, floor = tableau[slot, start:], noise[start:]
        if taken[slot]:
            for row in range(len(leverages)):
                leverages[row] += column[row] ** 2
        else:
            for row in range(len(leverages)):
                leverages[row] = np.inf if abs(column[row]) > floor[row] else leverages[row]
    cutoff, able, shortfall = 2.5 * room / missing, 0, 0.0
    for row in range(len(leverages)):
        square = residuals[row] ** 2
        row_rises[row] = square / (1 + leverages[row])
        later = (start + row >= after) & (row_rises[row] < room)
        able += later
        shortfall += max(cutoff - square / (1 + missing * leverages[row]), 0.0) if later else 0.0
    return able >= missing and missing * cutoff - shortfall < room


@inner_step
def _fill_states(members: Indices, place: int, states: States) -> None:
    for row in range(len(states)):
        states[row] = OUT if row < place else OPEN
    for member in members:
        states[member] = IN


@kernel(INT, FLOAT, MATRIX, FLOAT, STATE_MATRIX, INT)
def explore_trimmed(
    count: int, penalty: float, table: Floats, bound: float, branches: States, budget: int
) -> Explored:
    """Search the branches, last first, for about `budget` nodes. Rows join in circle order.

    With a `penalty`, `count` is all the rows, and each that is no member adds that to the squares.
    """
    rows, width = table.shape
    size = padded(rows)
    depth = min(count + 1, max(PATH_VALUES // (width * size), 4))
    tableaus, taken = np.empty((depth, width, size)), np.empty((depth, width))
    rises, squares, places = np.empty((depth, size)), np.empty(depth), np.empty(depth, np.int64)
    members, states = np.empty(count, np.int64), np.empty(rows, np.int8)
    noise, scratch = np.empty(size), np.empty(size)
    stack, waiting = np.empty((len(branches) + depth, rows), np.int8), 0
    for branch in branches:
        for row in range(rows):
            stack[waiting, row] = branch[row]
        waiting += 1
    nodes, best, most = 0, np.empty(0, np.int64), bound**2

    while waiting and nodes < budget:
        waiting -= 1
        first = read_branch(stack[waiting], states)
        load(table, first, tableaus[0], noise)
        tableaus[0, width - 1, rows:] = 1e150  # The padding can never join.
        taken[0, :], squares[0], given = 0.0, 0.0, 0
        for k in range(rows):
            if states[k] == IN:
                squares[0] += _admit(tableaus[0], tableaus[0], taken[0], noise, k, scratch)
                members[given], given = k, given + 1
            if states[k] != OPEN:
                places[0] = k + 1
        at, unsolved = 0, True
        while at >= 0:
            held, k = given + at, places[at]
            if unsolved and (penalty or held == count):
                total = squares[at] + penalty * (count - held)
                if total < most:
                    best, most = members[:held].copy(), total * (1 - IMPROVEMENT) ** 2
                    for member in range(held):
                        best[member] = (best[member] + first) % rows
                    if most < EXACT**2:
                        return 0.0, best, stack[:0], nodes + 1, True
            room, missing = most - squares[at] - penalty * (k - held), count - held
            if penalty and missing:
                missing = max(int(count - held - (most - squares[at]) / penalty), 1)
            if unsolved:
                nodes, unsolved = nodes + 1, False
                if not missing or not _look_ahead(
                    tableaus[at], taken[at], noise, k, missing, room, rises[at], scratch
                ):
                    at -= 1
                    continue

            # The rotation rule, in places on the circle: for this member, and the next.
            if penalty:
                per_square = 1 / (penalty - most / rows)
                per_member = penalty * per_square
            else:
                per_square = (1 - BLEND) / BLEND * rows / most
                per_member = rows / (BLEND * count)
            reach = held * per_member - squares[at] * per_square + 1e-6
            last = int(min(reach, rows - missing)) if reach >= 0 else -1
            while k <= last and (
                rises[at, k] >= room or k + 1 + rises[at, k] * per_square > reach + per_member
            ):
                k += 1
            places[at] = k
            if k > last:
                at -= 1
            elif nodes >= budget or at == depth - 1:
                for each in range(at + 1):
                    _fill_states(members[: given + each], places[each], states)
                    write_branch(states, first, stack[waiting + each])
                return np.sqrt(most), best, stack[: waiting + at + 1], nodes, True
            else:
                for slot in range(width):
                    taken[at + 1, slot] = taken[at, slot]
                rise = _admit(tableaus[at], tableaus[at + 1], taken[at + 1], noise, k, scratch)
                members[held], squares[at + 1] = k, squares[at] + rise
                places[at] = places[at + 1] = k + 1
                at, unsolved = at + 1, True
    return np.sqrt(most), best, stack[:waiting], nodes, True
