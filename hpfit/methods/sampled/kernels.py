"""The best intercept for given slopes: the tightest window of residuals."""

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.jit import INT, MATRIX, VECTOR, kernel

BINS_A_WINDOW = 8


@kernel(MATRIX, VECTOR, INT)
def may_hold(residuals: Floats, widths: Floats, needed: int) -> Mask:
    """False for a row only if no interval of its width holds `needed` of its values.

    One pass fills a histogram that wraps around. Wrapping can only add to a window's count.
    """
    size = 64
    while size < min(residuals.shape[1] // 4, 1024):
        size *= 2
    counts = np.empty(size, np.int32)
    bins = np.empty(residuals.shape[1], np.uint32)
    possible = np.ones(len(residuals), np.bool_)
    for row in range(len(residuals)):
        if not 0 < widths[row] < np.inf:
            continue
        to_bins = BINS_A_WINDOW / widths[row]
        for column in range(len(bins)):
            # Moved above zero, where truncation rounds down.
            position = min(max(residuals[row, column] * to_bins, -1e9), 1e9) + 1e9
            bins[column] = np.int32(position) & (size - 1)
        counts[:] = 0
        for each in bins:
            counts[each] += 1
        held = fullest = counts[: BINS_A_WINDOW + 1].sum()
        for first in range(size - 1):
            held += counts[(first + BINS_A_WINDOW + 1) & (size - 1)] - counts[first]
            fullest = max(fullest, held)
        possible[row] = fullest >= needed
    return possible


@kernel(MATRIX, INT)
def shortest_windows(ascending: Floats, count: int) -> tuple[Floats, Floats]:
    """For each row, the half-width and the midpoint of the shortest window of `count` values."""
    spreads, centres = np.full(len(ascending), np.inf), np.zeros(len(ascending))
    for row, values in enumerate(ascending):
        for first in range(len(values) - count + 1):
            spread = (values[first + count - 1] - values[first]) / 2
            if spread < spreads[row]:
                spreads[row], centres[row] = spread, values[first] + spread
    return spreads, centres


@kernel(MATRIX, INT)
def steadiest_windows(ascending: Floats, count: int) -> tuple[Floats, Floats]:
    """For each row, the standard deviation and the mean of the window of least variance.

    Sums run outwards from a value inside the window, so that far values cause no cancellation.
    """
    length = ascending.shape[1]
    spreads, centres = np.empty(len(ascending)), np.zeros(len(ascending))
    totals, squares = np.zeros(count), np.zeros(count)
    for row, values in enumerate(ascending):
        least = np.inf
        for anchor in range(count - 1, length, count):
            for before in range(1, count):
                offset = values[anchor - before] - values[anchor]
                totals[before] = totals[before - 1] + offset
                squares[before] = squares[before - 1] + offset * offset
            total_after = squares_after = 0.0
            for after in range(min(count, length - anchor)):
                offset = values[anchor + after] - values[anchor]
                total_after += offset
                squares_after += offset * offset
                total = totals[count - 1 - after] + total_after
                error = squares[count - 1 - after] + squares_after - total * total / count
                if error < least:
                    least, centres[row] = error, values[anchor] + total / count
        spreads[row] = np.sqrt(max(least, 0.0) / count)
    return spreads, centres
