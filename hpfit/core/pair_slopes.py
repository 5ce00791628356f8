"""The slopes between all pairs of m points, ranked in O(m log m) expected time and O(m) memory.

Two points change places in the order by v − t·u as t passes their slope. So a merge sort counts
and samples the slopes in a range, and samples narrow that range (Matoušek 1991; Dillencourt, Mount
and Netanyahu 1992).
"""

import math
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import INDICES, OUT_INDICES, kernel

# Slopes that differ by this share are equal, since rounding could rank them either way.
TIED = 1e-11
FEWEST_SAMPLED = 1000
# A range with at most so many slopes for each sampled one is listed whole.
LISTED = 4


class _Cut(NamedTuple):
    slope: float
    order: Indices
    below: int


class PairSlopes:
    """Passing and Bablok's (1983) ranking of Δy/Δx: up from −1, through the vertical, on to −1.

    That is the order of Δy/Δu, where u = x + y. Pairs of equal u have no rank: they are the same
    point, or their slope is −1.
    """

    def __init__(self, x: Floats, y: Floats) -> None:
        order = np.argsort(x + y)
        sums, sizes = (x + y)[order], (np.abs(x) + np.abs(y))[order]
        # 0.1 + 0.2 and 0.3 + 0 are a tie, though not in binary.
        apart = np.diff(sums) > 2 * np.spacing(np.maximum(sizes[1:], sizes[:-1]))
        groups = np.append(0, np.cumsum(apart))
        order = order[np.lexsort((y[order], groups))]
        self._x, self._y = x[order], y[order]
        self._sums = sums[np.append(True, apart)][groups]
        self._u = self._sums - sums[len(x) // 2]
        self._v = self._y - self._y[len(x) // 2]
        self._first = _Cut(-math.inf, np.arange(len(x)), 0)
        last = np.argsort(-groups, kind="stable")
        self.count = _crossings(self._first.order, last)[0]
        self._last = _Cut(math.inf, last, self.count)

    def at(self, rank: int) -> float:
        """The slope of this rank, from 0. From the vertical on, it is infinite."""
        random, sampled = np.random.default_rng(0), max(len(self._u), FEWEST_SAMPLED)
        low, high = self._first, self._last
        while (inside := _crossings(low.order, high.order)[0]) > LISTED * sampled:
            pairs, slopes = self._between(low, high, np.sort(random.integers(inside, size=sampled)))
            middle = (rank - low.below) * sampled / inside
            near = np.clip(middle + math.sqrt(sampled) * np.array([-1.5, 1.5]), 0, sampled - 1)
            width = high.slope - low.slope
            for slope in slopes[near.astype(int)]:
                for edge in slope + TIED * (1 + abs(slope)) * np.array([-1, 1]):
                    if low.slope < edge < high.slope:
                        cut = self._cut(edge)
                        low, high = (cut, high) if cut.below <= rank else (low, cut)
            if high.slope - low.slope == width < math.inf:  # All that is left is tied.
                return self._slope_of(pairs[sampled // 2])
        pairs, _ = self._between(low, high, np.arange(inside))
        return self._slope_of(pairs[min(rank - low.below, inside - 1)])

    def _cut(self, slope: float) -> _Cut:
        order = np.argsort(self._v - slope * self._u, kind="stable")
        return _Cut(slope, order, _crossings(self._first.order, order)[0])

    def _between(self, low: _Cut, high: _Cut, picks: Indices) -> tuple[Indices, Floats]:
        pairs = _crossings(low.order, high.order, picks)[1]
        rises, runs = np.diff(self._v[pairs])[:, 0], np.diff(self._u[pairs])[:, 0]
        lost = runs == 0  # Centring on a huge value has merged two small ones.
        rises[lost], runs[lost] = (
            np.diff(each[pairs[lost]])[:, 0] for each in (self._y, self._sums)
        )
        slopes = rises / runs
        ranked = np.argsort(slopes)
        return pairs[ranked], slopes[ranked]

    def _slope_of(self, pair: Indices) -> float:
        first, second = np.sort(pair)
        across = self._x[second] - self._x[first]
        return float((self._y[second] - self._y[first]) / across) if across > 0 else math.inf


def _crossings(
    before: Indices, after: Indices, picks: Indices | None = None
) -> tuple[int, Indices]:
    """How many pairs change places between two orders, and those with the ascending numbers."""
    picks = np.empty(0, dtype=np.int64) if picks is None else picks
    places = np.empty_like(after)
    places[after] = np.arange(len(after))
    found = np.empty(2 * len(picks), dtype=np.int64)
    return int(_inversions(places[before], picks, found)), after[found].reshape(-1, 2)


@kernel(OUT_INDICES, INDICES, OUT_INDICES)
def _inversions(values: Indices, picks: Indices, found: Indices) -> int:
    size, count, picked, width = len(values), 0, 0, 1
    merged = np.empty_like(values)
    while width < size:
        for first in range(0, size, 2 * width):
            middle, end = min(first + width, size), min(first + 2 * width, size)
            left, right = first, middle
            for place in range(first, end):
                if right == end or (left < middle and values[left] < values[right]):
                    merged[place] = values[left]
                    left += 1
                    continue
                while picked < len(picks) and picks[picked] < count + middle - left:
                    found[2 * picked] = values[left + picks[picked] - count]
                    found[2 * picked + 1] = values[right]
                    picked += 1
                count += middle - left
                merged[place] = values[right]
                right += 1
        values, merged = merged, values
        width *= 2
    return count
