"""What the columns say of their far cells: is each a part of a tail, or apart from it?

Each side of a column ends in an exponential tail, or in Pareto's, which is as heavy as nature's
get. Wild cells are added to those. They may lie in any bands of distance, but in the same in all
columns. Densities are those of Poisson processes in the logarithm of the distance.
"""

import math
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.methods.cells.constants import (
    BAND,
    BAND_COST,
    CLAIM,
    CLAIM_A_CELL,
    GROSS,
    HEAVIEST,
    LEAST_IN_BAND,
    LIGHT_COST,
    MIXTURE_STEPS,
    NO_CELL,
    PRIOR_CELLS,
    PRIOR_DEPTH,
    PRIOR_WILD,
    REMOTE,
    TAIL_SHARE,
    TAIL_STARTS,
)

_PRIOR_SUMS = PRIOR_CELLS * np.array([[1], [PRIOR_DEPTH], [math.expm1(PRIOR_DEPTH)]])


class Verdict(NamedTuple):
    """Each suspect's chance of being wild, and the nats by which wild cells beat tails alone."""

    chances: Floats
    evidence: float


class Tails:
    """`scores` are in spreads from each column's centre, and 0 in a cell that is not judged.

    Attributes:
        rows, columns: The suspects, which are the cells beyond the `fence`, row by row.
    """

    def __init__(self, scores: Floats, fence: float) -> None:
        width, ascending = scores.shape[1], scores.T.copy()
        ascending.sort()
        each, self._size = np.arange(width), 2 * width
        # Gross cells do not push a start outwards, or a tail could hold nothing but them.
        below, above, too_low, too_high = (
            np.count_nonzero(cells, axis=1)
            for cells in (ascending < 0, ascending > 0, ascending < -GROSS, ascending > GROSS)
        )
        lows = -ascending[each, too_low + (TAIL_SHARE * (below - too_low)).astype(np.int64)]
        highs = ascending[each, -1 - too_high - (TAIL_SHARE * (above - too_high)).astype(np.int64)]
        lows, highs = starts = np.array([lows, highs]).clip(*TAIL_STARTS)

        cells = np.flatnonzero((scores < -lows) | (scores > highs))
        values = scores.take(cells)
        sides, sizes = cells % width + width * (values > 0), np.abs(values)
        ratios, far = sizes / starts.take(sides), sizes > fence
        # How deep each cell lies in Pareto's tail, and in the exponential one.
        depths = np.array([np.log(ratios), ratios - 1])
        self.rows, self.columns = np.divmod(cells[far], width)
        self._sides, self._depths = sides[far], depths[:, far]
        self._inner = _PRIOR_SUMS + self._by_side(
            sides, [(~far).astype(np.float64), *(depths * ~far)]
        )
        # The longer side's start is nearer a skewed column's standard deviation than its spread.
        units = starts.max(axis=0).clip(1.0)[self.columns] * fence / TAIL_STARTS[1]
        self._bands = (np.log(sizes[far] / units) / BAND).astype(np.int64)
        self._room = 2 * BAND * max(int(np.count_nonzero(below + above)), 1)

    def claimed(self, against: Floats, strength: float) -> Mask:
        """The columns with wild cells: all if those are scattered, or else any that has its own.

        Args:
            against: The log odds that each suspect's row adds for its being wild.
            strength: The share of a whole claim's evidence that will do.
        """

        def holds(against: Floats, room: float) -> bool:
            chances, evidence = self._mixture(against, room)
            evidence -= math.log(self._room / room)  # For the choice of a side.
            return bool(evidence > strength * (CLAIM + CLAIM_A_CELL * chances.sum()))

        claimed = np.full(self._size, holds(against, self._room))
        beyond = (self._depths[0] - REMOTE).clip(0) * (against > -np.inf)
        remoteness = np.bincount(self._sides, beyond) * (not claimed[0])
        for side in np.argsort(-remoteness)[: np.count_nonzero(remoteness)]:
            if not holds(np.where(self._sides == side, against, -np.inf), BAND):
                break
            claimed[side] = True
        # Two such columns show that cells are scattered after all.
        columns = claimed[: self._size // 2] | claimed[self._size // 2 :]
        return columns | (np.count_nonzero(columns) > 1)

    def chances(self, against: Floats) -> Floats:
        """Once that is granted, wild cells may be in any band, and favour some columns."""
        return self._mixture(against, self._room, established=True).chances

    def apart(self) -> Floats:
        """The chances that the suspects are no part of a tail, whatever their rows say."""
        chances, evidence = self._mixture(np.zeros(len(self.rows)), self._room)
        return chances * (evidence > CLAIM)

    def _mixture(self, against: Floats, room: float, established: bool = False) -> Verdict:
        """`room` is the width of a band, over all the sides that may have wild cells."""
        sides, bands = self._sides, self._bands
        chances = np.where(against > -np.inf, 0.5, 0.0)
        for _ in range(MIXTURE_STEPS):
            inner, natural = self._natural(1 - chances)
            in_bands = np.bincount(bands, chances)
            rates = in_bands[bands]
            if established:
                own = np.bincount(sides, chances, self._size) + PRIOR_WILD
                rates = (rates + LEAST_IN_BAND * in_bands.sum()) * (own / own.mean())[sides]
            wild = np.log(rates / room + np.finfo(float).tiny) + against
            either = np.logaddexp(natural, wild)
            totals = inner + self._by_side(sides, either)
            chances = np.exp(wild - np.where((totals[1] > totals[0])[sides], either[1], either[0]))
            if not established and chances.sum() < NO_CELL:
                return Verdict(chances, 0.0)
        inner, natural = self._natural(np.ones(len(sides)))
        gain = totals.max(axis=0).sum() - (inner + self._by_side(sides, natural)).max(axis=0).sum()
        return Verdict(chances, gain - in_bands.sum() - BAND_COST * in_bands.clip(max=1).sum())

    def _natural(self, shares: Floats) -> tuple[Floats, Floats]:
        """Both kinds of tail, fitted to the inner cells and these shares of the suspects.

        For each kind: the log likelihood of each side without its suspects, and their log density.
        """
        sums = self._inner + self._by_side(self._sides, [shares, *(shares * self._depths)])
        counts, lengths = sums[0], sums[1:] / sums[0]
        lengths[0] = lengths[0].clip(max=HEAVIEST)
        heights = np.log(counts / lengths)
        inner = self._inner[0] * heights - self._inner[1:] / lengths - counts
        suspects = heights.take(self._sides, 1) - self._depths / lengths.take(self._sides, 1)
        # An exponential density is one of distances, which this turns to their logarithms.
        inner[1] += self._inner[1] - LIGHT_COST
        suspects[1] += self._depths[0]
        return inner, suspects

    def _by_side(self, sides: Indices, parts: Floats | list[Floats]) -> Floats:
        return np.array([np.bincount(sides, part, self._size) for part in parts])
