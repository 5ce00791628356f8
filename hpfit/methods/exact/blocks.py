"""Lower bounds from disjoint blocks of rows, each of which may choose its own hyperplane.

At half coverage any partition visits about m·4ᵖ/(4p√(πp)) subsets, so for large p the bound is 0.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.threads import thread_count
from hpfit.methods.exact.kernels.tableau import FIRST, States
from hpfit.methods.exact.steps import SIDELINE, URGENT, Context, Step
from hpfit.methods.exact.tree import (
    HANDS,
    TURN_VALUES,
    Explore,
    circle_order,
    node_values,
    turn_nodes,
)

LEAST_ROWS = 20
# Covered rows a parameter. Any p rows fit exactly, and smaller blocks would save no work.
LEAST_DEPTH = 1.3
# A rough speed, which only decides how large the first blocks are.
SUBSETS_A_SECOND = 6_000_000
# With this many blocks, all of them together cost little beside one search of the whole.
CHEAP_BLOCKS = 8
# Each partition aims at this many times the work of the last; the second if that was under a round.
GROWTH, QUICK_GROWTH = 4.0, 16.0
# The share of the remaining time that a last partition aims at.
LAST_SHARE = 0.8
# A partition gives way to smaller blocks once it lags by this share of the time.
PROBATION = 0.15
# The pace is judged after this share of the remaining time. It aims at the second share.
WINDOW, PACE_SHARE = 0.06, 0.95
# A search's work grows about as the tenth power of its worth. Half of a lag is made up at once.
HURRY_POWER, MOST_LAG = 0.05, 4.0
# Setting up a block's turn takes about as long as updating this many values.
TURN_OVERHEAD = 50_000


@dataclass
class BlockSearch:
    """Once no branch is left, nothing in the block is under `bound`, if the search is `sound`.

    So the bound may be lowered at any time. At its `floor` it adds nothing to that of the whole.
    """

    explore: Explore
    table: Floats
    bound: float
    branches: States
    members: int = 0
    sound: bool = True
    floor: float = 0.0

    @property
    def progress(self) -> float:
        """The share of the rotations that it is through, with a begun one as a half."""
        untouched = np.count_nonzero(np.count_nonzero(self.branches, axis=1) == 1)
        return 1 - (untouched + (untouched < len(self.branches)) / 2) / len(self.table)

    def turn(self, turns: int) -> int:
        """Search for as long as so many hands would. Returns the nodes."""
        budget = turns * turn_nodes(self.table)
        self.bound, rows, self.branches, nodes, sound = self.explore(
            self.table, self.bound, self.branches, budget
        )
        self.members, self.sound = len(rows) or self.members, self.sound and sound
        return nodes


class Partition:
    """The rows dealt in turn by their residual under the incumbent, so that blocks are alike."""

    def __init__(self, context: Context, count: int) -> None:
        residuals = context.residuals()
        order = np.argsort(residuals, kind="stable")
        blocks = (order[first::count] for first in range(count))
        self._blocks = [rows[circle_order(np.abs(residuals[rows]))] for rows in blocks]
        self.errors = [np.abs(residuals[rows]) for rows in self._blocks]
        self.context, self.count = context, count

    def search(self, block: int, explore: Explore, bound: float) -> BlockSearch:
        rows = self._blocks[block]
        every_rotation = FIRST * np.eye(len(rows), dtype=np.int8)
        return BlockSearch(explore, self.context.table[rows], bound, every_rotation)


# It yields searches to be finished, each time with the bound that those before have given.
Plan = Iterator[tuple[list[BlockSearch], float]]
Planner = Callable[[Partition], Plan]


def block_steps(
    context: Context, count: int, planner: Planner, most_depth: float, powers: tuple[float, float]
) -> Iterator[Step]:
    """Ever fewer and larger blocks, down to two. `count` rows are covered.

    The first blocks cover up to `most_depth` rows a parameter. A partition's work grows at worst
    exponentially in its blocks' size. The last two give the rate, which is kept as the power that
    it amounts to at the present size, within `powers`.
    """
    rows, parameters = len(context.table), context.table.shape[1] - 1
    # Balancing takes a few passes, and each further row a parameter about as many again.
    depth = min(LEAST_DEPTH + (_affordable_passes(context, count) - 2) / 5, most_depth)
    blocks, most = (
        min(int((count - 1) / (max(tried_depth, LEAST_DEPTH) * parameters)), rows // LEAST_ROWS)
        for tried_depth in (depth, LEAST_DEPTH)
    )
    power, hopeless = powers[0], False
    before: tuple[int, int] | None = None
    while blocks >= 2:
        urgent, began = blocks >= CHEAP_BLOCKS or hopeless, context.deadline.elapsed()
        work, solved, abandoned = 0, 0.0, False
        retreat = most if before is None else math.isqrt(blocks * before[0])
        partition = Partition(context, blocks)
        for step, finished in _steps(context, planner(partition), URGENT if urgent else SIDELINE):
            work, solved = work + step.work, solved + finished
            yield step
            seconds, left = context.deadline.elapsed() - began, context.deadline.remaining()
            behind = seconds / (seconds + left or 1) > PROBATION + solved / blocks
            if abandoned := behind and blocks < retreat:
                break
        if abandoned:  # These data prune too little for such deep blocks.
            blocks = retreat
            continue
        seconds, left = context.deadline.elapsed() - began, context.deadline.remaining()
        if before is not None:
            power = math.log(max(work, 1) / before[1]) / (1 - blocks / before[0])
            power = min(max(power, powers[0]), powers[1])
        before, growth = (blocks, max(work, 1)), GROWTH
        if work < HANDS * TURN_VALUES:
            growth = QUICK_GROWTH
        elif urgent and 0 < LAST_SHARE * left < GROWTH**3 * seconds:
            # Equal steps to the last partition, so that one near it stands if that is cut short.
            room = LAST_SHARE * left / seconds
            growth = room ** (1 / max(round(math.log(room, GROWTH)), 1))
        # One search of the whole costs at least this power of what a block's does.
        whole = (
            seconds * (1 if urgent else SIDELINE) / max(solved, 1) * blocks ** min(parameters, 3)
        )
        hopeless = whole > GROWTH * left
        fewer = math.ceil(blocks / (1 + math.log(max(growth, 2)) / power))
        blocks = min(fewer, blocks - 1)


def _affordable_passes(context: Context, count: int) -> float:
    """How often the time allows a visit to every subset that is too small to have an error."""
    rows, free = len(context.table), context.table.shape[1] - 2
    places = math.ceil(free * rows / count)
    subsets = math.log(rows * math.comb(places, free)) - math.log(places - free + 1)
    return (
        context.deadline.remaining()
        * SUBSETS_A_SECOND
        * thread_count()
        * math.exp(-min(subsets, 700))
    )


def _steps(context: Context, plan: Plan, weight: float) -> Iterator[tuple[Step, float]]:
    """Threads take blocks. With each step comes how many searches' worth it got through."""
    (waiting, bound), deadline = _unfinished(plan), context.deadline
    since, done = deadline.elapsed(), 0.0
    while waiting:
        busy = waiting[:HANDS]
        before = sum(each.progress for each in busy)
        nodes = sum(context.mapper(partial(BlockSearch.turn, turns=HANDS // len(busy)), busy))
        work = nodes * node_values(busy[0].table) + TURN_OVERHEAD * len(busy)
        waiting[:HANDS] = [each for each in busy if len(each.branches)]
        finished = sum(each.progress for each in busy) - before
        seconds, done = deadline.elapsed() - since, done + finished
        if not waiting:
            waiting, bound = _unfinished(plan)
        elif seconds > WINDOW * (left := deadline.remaining()):
            _hurry(waiting, done / seconds * PACE_SHARE * left)
            since, done = deadline.elapsed(), 0.0
        yield Step(work, nodes, bound, weight), finished


def _hurry(waiting: list[BlockSearch], affordable: float) -> None:
    """Searches that would outlast the time settle for less, since unfinished they prove nothing."""
    rest = sum(1 - each.progress for each in waiting)
    if rest > affordable:
        lag = rest / max(affordable, rest / MOST_LAG)
        worth = np.mean([each.bound - each.floor for each in waiting[:HANDS]]) / lag**HURRY_POWER
        for each in waiting:
            each.bound = min(each.bound, each.floor + float(worth))


def _unfinished(plan: Plan) -> tuple[list[BlockSearch], float]:
    """The plan's next searches that have anything to find, and its bound so far."""
    bound = 0.0
    for searches, bound in plan:
        if waiting := [each for each in searches if each.bound > 0]:
            return waiting, bound
    return [], bound
