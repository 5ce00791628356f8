"""What the residuals of a start's hyperplanes say of its rows and of its subset."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import inner_step, step
from hpfit.methods.fast_rcs.kernels.lanes import (
    HYPERPLANES,
    LANES,
    Lanes,
    each,
    if_at_most,
    load,
    store,
    total,
)

# In standard units, a squared residual below this is zero.
ZERO = 1e-22
SCREENINGS = 5


@inner_step
def _squares(row: Floats, vectors: Floats) -> Lanes:
    residuals = each(0.0)
    for column in range(len(row)):
        residuals = residuals + each(row[column]) * load(vectors[column])
    return residuals * residuals


@inner_step
def _ones_at_zero(squares: Lanes) -> Lanes:
    return if_at_most(squares, each(ZERO), each(1.0), each(0.0))


@step
def first_reaching(counts: Lanes, count: int) -> int:
    """The first hyperplane with so many, or −1."""
    lane_counts = np.empty(LANES)
    store(lane_counts, counts)
    for lane in range(HYPERPLANES):
        if lane_counts[lane] >= count:
            return lane
    return -1


@step
def fill_scores(table: Floats, vectors: Floats, members: Indices, scores: Floats) -> Lanes:
    """Sum each row's squares, each over the members' mean. Gives the numbers that are zero."""
    weights, sums = np.empty(LANES), each(0.0)
    for row in members:
        sums = sums + _squares(table[row], vectors)
    store(weights, sums)
    for lane in range(LANES):
        weights[lane] = (lane < HYPERPLANES) / max(weights[lane] / len(members), ZERO)
    zeros = each(0.0)
    for row in range(len(table)):
        squares = _squares(table[row], vectors)
        scores[row] = total(squares * load(weights))
        zeros = zeros + _ones_at_zero(squares)
    return zeros


@step
def surely_exceeds(
    table: Floats, vectors: Floats, members: Indices, bound: float, squares: Floats
) -> bool:
    """Whether a few passes show that the I-index is above the bound, and no fit is exact.

    A sum of the least squares is convex in their number. So the sums under two cutoffs, which hold
    too few rows and enough, bound the sum of h from above.
    """
    count, state = len(members), np.zeros((10, LANES))
    member_sums, cutoffs, held, sums = state[0], state[1], state[2], state[3]
    low, high = state[4:7], state[7:]
    zeros = each(0.0)
    for row in range(len(table)):
        store(squares[row], _squares(table[row], vectors))
        zeros = zeros + _ones_at_zero(load(squares[row]))
    if first_reaching(zeros, count) >= 0:
        return False
    for row in members:
        store(member_sums, load(member_sums) + load(squares[row]))
    store(cutoffs, load(member_sums) * each(2 / count))

    for _ in range(SCREENINGS):
        counted, summed = each(0.0), each(0.0)
        for row in range(len(table)):
            within = if_at_most(load(squares[row]), load(cutoffs), each(1.0), each(0.0))
            counted, summed = counted + within, summed + within * load(squares[row])
        store(held, counted)
        store(sums, summed)
        index = 0.0
        for lane in range(HYPERPLANES):
            side = low if held[lane] < count else high
            side[0, lane], side[1, lane], side[2, lane] = cutoffs[lane], held[lane], sums[lane]
            if high[1, lane] == 0:
                cutoffs[lane] *= 1.3 * (count / max(held[lane], 1.0)) ** 2
                continue
            share = (count - low[1, lane]) / (high[1, lane] - low[1, lane])
            nearest = low[2, lane] + share * (high[2, lane] - low[2, lane])
            index += np.log(max(member_sums[lane] / nearest, 1.0))
            below, above = np.sqrt(low[0, lane]), np.sqrt(high[0, lane])
            cutoffs[lane] = (below + share * (above - below)) ** 2
        if index > HYPERPLANES * (bound + 1e-9):
            return True
    return False
