"""One search of every rotation for a subset under a bound, advanced a round at a time.

The rotation rule: with the m rows on a circle, any subset of q has a member from which member j,
counted from 0, lies at most j·m/q places on. Continue its places by x(j + q) = x(j) + m. Then
d(j) = x(j) − j·m/q has period q, so it is greatest at some s, and d(s + j) ≤ d(s) is the rule. No p
rows can be cut for their error, but at q = m/2 this leaves only about m·4ᵖ/(p√(πp)) such sets.
"""

from collections.abc import Callable

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.threads import Mapper
from hpfit.methods.exact.kernels.tableau import FIRST, Explored, States

Explore = Callable[[Floats, float, States, int], Explored]

# The open branches are dealt into hands. The deal, and so the result, ignores the thread count.
HANDS = 32
ROTATIONS_A_DEAL = 8
# A hand's turn updates about this many values of the tableau: a few milliseconds.
TURN_VALUES = 2_000_000
# A hand can come to hold a branch, of one byte a row, for each row.
BRANCH_BYTES = 200_000_000
GOLDEN = (5**0.5 - 1) / 2


def node_values(table: Floats) -> int:
    return max(table.size, 400)


def turn_nodes(table: Floats) -> int:
    return max(TURN_VALUES // node_values(table), 20)


def round_values(table: Floats) -> int:
    return HANDS * turn_nodes(table) * node_values(table)


def circle_order(errors: Floats) -> Indices:
    """With the incumbent's rows spread evenly, no arc is a long run of compatible rows."""
    ranks = np.argsort(np.argsort(np.arange(len(errors)) * GOLDEN % 1))
    return np.argsort(errors, kind="stable")[ranks]


class Tree:
    """Once `finished`, no subset is under `bound`, provided that the search stayed `sound`."""

    def __init__(self, explore: Explore, table: Floats, errors: Floats, bound: float) -> None:
        rows = len(table)
        self._circle = circle_order(errors)
        self._explore, self._table = explore, table[self._circle]
        self._hands = [np.empty((0, rows), np.int8)] * min(max(BRANCH_BYTES // rows**2, 2), HANDS)
        self._dealt = 0
        self.bound, self.nodes, self.sound = bound, 0, True

    @property
    def finished(self) -> bool:
        return not self.bound or (
            self._dealt == len(self._table) and not any(map(len, self._hands))
        )

    def advance(self, mapper: Mapper) -> Indices | None:
        """Give each hand a turn. Returns the rows of a subset under the bound, if one turned up."""
        hands, dealt = self._deal()
        bound, budget = self.bound, turn_nodes(self._table)
        busy = [index for index, hand in enumerate(hands) if len(hand)]
        turns = list(mapper(lambda at: self._explore(self._table, bound, hands[at], budget), busy))
        best = None
        for index, (reached, rows, rest, nodes, sound) in zip(busy, turns, strict=True):
            hands[index] = rest
            self.nodes, self.sound = self.nodes + nodes, self.sound and sound
            if len(rows) and reached < self.bound:
                self.bound, best = reached, self._circle[rows]
        self._hands, self._dealt = hands, dealt
        return best

    def _deal(self) -> tuple[list[States], int]:
        """An empty hand gets new rotations, or else every other branch of the fullest hand."""
        hands, dealt, rows = list(self._hands), self._dealt, len(self._table)
        for index in (index for index, hand in enumerate(hands) if not len(hand)):
            if dealt < rows:
                count = min(-(-rows // len(hands)), ROTATIONS_A_DEAL, rows - dealt)
                hands[index] = FIRST * np.eye(count, rows, dealt, dtype=np.int8)
                dealt += count
            else:
                fullest = max(range(len(hands)), key=lambda other: len(hands[other]))
                hands[index], hands[fullest] = [hands[fullest][i::2].copy() for i in (1, 0)]
        return hands, dealt
