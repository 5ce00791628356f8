"""The best split of a sequence into straight segments, by dynamic programming."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLOAT, INDICES, VECTOR, kernel, step

MIN_SEGMENT = 2
BLOCK = 32


@step
def _line_error(sums: Floats, start: int, end: int) -> float:
    """The residual sum of squares of one line through the values between two boundaries."""
    count = sums[0, end] - sums[0, start]
    total = sums[1, end] - sums[1, start]
    squares = sums[2, end] - sums[2, start]
    trend = sums[3, end] - sums[3, start] - total * (sums[0, end] + sums[0, start] - 1) / 2
    spread = count * count - 1
    error = squares - (total * total * spread + 12 * trend * trend) / (count * spread)
    return max(error, 0.0) if count > MIN_SEGMENT else 0.0


@kernel(VECTOR, INDICES, exact_order=True)
def _running_sums(values: Floats, boundaries: Indices) -> Floats:
    """At each boundary: the count, Σv, Σv² and Σiv of the values before it."""
    sums = np.zeros((4, len(boundaries)))
    total = squares = trend = 0.0
    for slot in range(1, len(boundaries)):
        for index in range(boundaries[slot - 1], boundaries[slot]):
            value = values[index] - values[0]
            total += value
            squares += value * value
            trend += value * index
        sums[0, slot] = boundaries[slot]
        sums[1, slot] = total
        sums[2, slot] = squares
        sums[3, slot] = trend
    return sums


@kernel(VECTOR, INDICES, FLOAT)
def best_segment_starts(values: Floats, boundaries: Indices, penalty: float) -> Indices:
    """For each boundary, the boundary where the last segment of the best split up to it starts.

    `boundaries` holds the positions where a segment may start or end, from 0 to len(values).

    A start's total only grows as its segment lengthens, so the least total last seen in a block of
    starts bounds that block from below. A block is scored again only once the best total has caught
    up with its bound. On a smooth curve this skips nearly all the work that PELT's rule (Killick,
    Fearnhead and Eckley 2012) leaves; that rule here only retires the oldest blocks.
    """
    sums = _running_sums(values, boundaries)
    cost = np.full(len(boundaries), np.inf)
    cost[0] = 0.0
    starts = np.zeros(len(boundaries), np.int64)
    bounds = np.full(len(boundaries) // BLOCK + 1, -np.inf)
    totals = np.empty(BLOCK)
    oldest = retired = 0

    for end in range(1, len(boundaries)):
        usable = end if boundaries[end] - boundaries[end - 1] >= MIN_SEGMENT else end - 1
        if usable == 0:
            continue
        winner = starts[end - 1]
        best = cost[winner] + _line_error(sums, winner, end)
        for block in range(oldest, (usable - 1) // BLOCK + 1):
            if bounds[block] >= best:
                continue
            first = block * BLOCK
            size = min(BLOCK, usable - first)
            for slot in range(size):
                # Unsigned, so that no check for a negative index stops the loop vectorising.
                start = np.uint64(first + slot)
                totals[slot] = cost[start] + _line_error(sums, start, end)  # type: ignore[arg-type]
            lowest = np.inf
            for slot in range(size):
                lowest = min(lowest, totals[slot])
            if size == BLOCK:
                bounds[block] = lowest
            if lowest < best:
                best = lowest
                winner = first + np.argmin(totals[:size])
        cost[end] = best + penalty
        starts[end] = winner

        # One step late, since this boundary cannot yet start a segment at the next.
        oldest = retired
        while bounds[retired] > cost[end]:
            retired += 1
    return starts
