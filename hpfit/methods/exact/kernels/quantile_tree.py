"""Depth-first search for q rows whose Chebyshev error is under a bound."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLOAT, INDICES, INT, MATRIX, STATE_MATRIX, inner_step, kernel, step
from hpfit.methods.exact.kernels.exchange import STALLED, admit, settle, span_members
from hpfit.methods.exact.kernels.tableau import (
    EXACT,
    IMPROVEMENT,
    IN,
    OPEN,
    OUT,
    Explored,
    States,
    load,
    padded,
    read_branch,
    write_branch,
)

# An exchange on an error under this share of the bound would cost digits and prune nothing.
NEGLIGIBLE = 1e-4
# The rise of a row that the basis does not determine: it needs a slot, but costs nothing.
UNDETERMINED = 1e-300
DEAD, COVERED = -1, -2
# Comparing all pairs of rows saves more than it costs, up to so many.
PAIRED_ROWS = 128


@inner_step
def _look_ahead(
    tableau: Floats,
    taken: Floats,
    noise: Floats,
    residuals: Floats,
    bound: float,
    states: States,
    rises: Floats,
    scratch: Floats,
) -> None:
    """For each row over the bound, a level that admitting it must reach. Drop those that pass it.

    A row with weights t has residual ν + (t − νu)·e for any ν, so the level is at least
    |ν| / (1 + ‖t − νu‖₁). Two values of ν are tried: its present residual, and the extreme t/u.
    """
    width, size = tableau.shape
    spread, extreme = scratch[0], scratch[1]
    spread[:] = 1.0
    extreme[:] = 0.0
    norm = 0.0
    for slot in range(width):
        if taken[slot]:
            share = tableau[slot, size - 1]
            norm += abs(share)
            inverse = 1 / share if share else 0.0
            for row in range(size):
                spread[row] += abs(tableau[slot, row] - residuals[row] * share)
                extreme[row] = max(extreme[row], tableau[slot, row] * inverse * residuals[row])
    for row in range(size):
        error = abs(residuals[row])
        by_extreme = extreme[row] / (error + norm * max(extreme[row] * (1 + 1e-14) - error**2, 0.0))
        rises[row] = max(error / spread[row], by_extreme) if error > bound else 0.0
    for slot in range(width - 1):
        if not taken[slot]:
            for row in range(size):
                rises[row] = UNDETERMINED if abs(tableau[slot, row]) > noise[row] else rises[row]
    for row in range(size):
        states[row] = OUT if (states[row] == OPEN) & (rises[row] > bound) else states[row]


@inner_step
def _can_agree(
    tableau: Floats,
    taken: Floats,
    noise: Floats,
    bound: float,
    states: States,
    count: int,
    scratch: Floats,
) -> bool:
    """With one slot left free, each row allows it an interval. Do `count` of those overlap?"""
    width, size = tableau.shape
    free, frees = 0, 0
    for slot in range(width - 1):
        if not taken[slot]:
            free, frees = slot, frees + 1
    if frees != 1 or taken[width - 1]:
        return True
    lows, highs = scratch[0], scratch[1]
    highs[:] = 1.0
    for slot in range(width - 1):
        for row in range(size):
            highs[row] += taken[slot] * abs(tableau[slot, row])
    for row in range(size):
        inverse, fixed = 1 / tableau[free, row], abs(tableau[free, row]) <= noise[row]
        middle, reach = tableau[width - 1, row] * inverse, bound * highs[row] * abs(inverse)
        lows[row] = np.inf if states[row] == OUT else -np.inf if fixed else middle - reach
        highs[row] = np.inf if fixed else middle + reach
    for row in range(size):
        if states[row] != OUT:
            point, overlapping = lows[row], 0
            for other in range(size):
                overlapping += (lows[other] <= point) & (point <= highs[other])
            if overlapping >= count:
                return True
    return False


@inner_step
def _branching_row(states: States, rises: Floats, needed: Indices) -> int:
    """Of the arcs whose quota the present fit misses, take the one with fewest rows to spare.

    Some row of that arc which the fit misses has to join. The worst one fails soonest.
    """
    possible = met = 0
    choice, least_spare, worst, steepest = COVERED, len(needed), -1, 0.0
    for k in range(len(needed)):
        alive = states[k] != OUT
        rise = rises[k] if states[k] == OPEN else 0.0
        possible += alive
        met += alive & (rise == 0.0)
        worst = k if rise > steepest else worst
        steepest = max(rise, steepest)
        spare = possible - needed[k]
        if spare < 0:
            return DEAD
        tighter = (met < needed[k]) & (spare <= least_spare)
        choice = worst if tighter else choice
        least_spare = spare if tighter else least_spare
    return COVERED if met >= needed[-1] else choice


@step
def _nearest(states: States, rises: Floats, residuals: Floats, count: int) -> Indices:
    """Of the rows that the fit covers, the `count` nearest, with the farthest of them last."""
    rows, found = np.empty(len(states), np.int64), 0
    for row in range(len(states)):
        if states[row] == IN or (states[row] == OPEN and not rises[row]):
            rows[found] = row
            found += 1
    for last in range(found - 1, count - 2, -1):
        for other in range(last):
            if abs(residuals[rows[other]]) > abs(residuals[rows[last]]):
                rows[other], rows[last] = rows[last], rows[other]
    return rows[:count]


@kernel(MATRIX, INDICES, FLOAT, STATE_MATRIX, INT)
def explore_quantile(
    table: Floats, needed: Indices, bound: float, branches: States, budget: int
) -> Explored:
    """Search the branches, last first, for about `budget` nodes.

    `needed[k]` of the first k + 1 rows round the circle must be members, and the last entry is q.
    """
    rows, width = table.shape
    size, depth = padded(rows + 1), 3 * width + 20
    tableaus, taken = np.empty((depth, width, size)), np.empty((depth, width))
    residuals, rises = np.empty((depth, size)), np.empty((depth, size))
    states = np.empty((depth, size), np.int8)
    noise, scratch = np.empty(size), np.empty((2, size))
    stack, waiting = np.empty((len(branches) + depth, rows), np.int8), 0
    for branch in branches:
        for row in range(rows):
            stack[waiting, row] = branch[row]
        waiting += 1
    nodes, best, sound = 0, np.empty(0, np.int64), True

    while waiting and nodes < budget:
        waiting -= 1
        first = read_branch(stack[waiting], states[0])
        load(table, first, tableaus[0], noise)
        span_members(tableaus[0], taken[0], noise, states[0], scratch[0])
        at, unsolved = 0, True
        while at >= 0:
            tableau, state, fit = tableaus[at], states[at], residuals[at]
            if unsolved:
                nodes, unsolved = nodes + 1, False
                least = NEGLIGIBLE * bound
                level = settle(tableau, taken[at], noise, state, least, bound, fit, scratch[0])
                hopeless = rows <= PAIRED_ROWS and not _can_agree(
                    tableau, taken[at], noise, bound, state, needed[-1], scratch
                )
                if level * (1 + IMPROVEMENT / 2) > bound or level == STALLED or hopeless:
                    sound &= level != STALLED
                    at -= 1
                    continue
                _look_ahead(tableau, taken[at], noise, fit, bound, state, rises[at], scratch)

            k = _branching_row(state, rises[at], needed)
            if k == DEAD:
                at -= 1
            elif k == COVERED:
                best = _nearest(state, rises[at], fit, needed[-1])
                bound, unsolved = abs(fit[best[-1]]) * (1 - IMPROVEMENT), True
                for member in range(len(best)):
                    best[member] = (best[member] + first) % rows
                if bound < EXACT:
                    return 0.0, best, stack[:0], nodes, sound
            elif nodes >= budget or at == depth - 1:
                for each in range(at + 1):
                    write_branch(states[each], first, stack[waiting + each])
                return bound, best, stack[: waiting + at + 1], nodes, sound
            else:
                for row in range(size):
                    states[at + 1, row] = state[row]
                for slot in range(width):
                    taken[at + 1, slot] = taken[at, slot]
                state[k], states[at + 1, k] = OUT, IN
                unsolved = admit(
                    tableau, tableaus[at + 1], taken[at + 1], noise, k, fit[k], scratch[0]
                )
                at, sound = at + unsolved, sound & unsolved
    return bound, best, stack[:waiting], nodes, sound
