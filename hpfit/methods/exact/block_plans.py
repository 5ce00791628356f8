"""What to search in a partition's blocks, and the bound on the whole that follows."""

import math
from collections.abc import Callable

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import kth_smallest, median
from hpfit.methods.exact.blocks import Partition, Plan
from hpfit.methods.exact.tree import Explore

# How often coverage moves from blocks that fit badly to those that fit well.
MOST_BALANCINGS = 5
# A block's γ grows about as this power of the covered rows beyond p.
QUANTILE_POWER = 1.3
# A block's γ is sought only up to this multiple of the bound that is in reach, or a quarter of the
# way from that to the incumbent.
HEADROOM = 1.1
# The rows that a block covers beyond p grow about as this root of λ.
PENALTY_POWER = 4


def quantile_plan(
    explorer: Callable[[int, int], Explore], count: int, partition: Partition
) -> Plan:
    """γ is at least the q-th smallest of all blocks' own optima, at all of their coverages.

    `explorer` makes the search for a coverage among so many rows.
    A hyperplane with k of a block's rows within t shows that block's γ(k) ≤ t.
    """
    parameters = partition.context.table.shape[1] - 1
    sizes = [len(errors) for errors in partition.errors]
    known: list[dict[int, float]] = [{} for _ in sizes]
    base, extra = divmod(count - 1, len(sizes))
    wanted = [base + 1 + (block < extra) for block in range(len(sizes))]
    bound, cap = 0.0, (incumbent := partition.context.bound())
    for _ in range(MOST_BALANCINGS):
        tasks = [(b, k) for b, k in enumerate(wanted) if k <= sizes[b] and k not in known[b]]
        searches = [
            partition.search(
                b, explorer(k, sizes[b]), min(cap, kth_smallest(partition.errors[b], k))
            )
            for b, k in tasks
        ]
        yield searches, bound
        for (block, coverage), search in zip(tasks, searches, strict=True):
            known[block][coverage] = search.bound * search.sound
        bound = kth_smallest(np.concatenate(list(map(_proved, known, sizes))), count)
        usual = median(np.array([0.0, *(value for bounds in known for value in bounds.values())]))
        guesses = [
            _guessed(*block_facts, parameters, usual)
            for block_facts in zip(known, sizes, strict=True)
        ]
        reach = kth_smallest(np.concatenate(guesses), count)
        if reach <= bound:
            break
        wanted = [int(np.searchsorted(guess, reach)) + 1 for guess in guesses]
        cap = min(HEADROOM * reach, reach + (incumbent - reach) / 4)
    yield [], bound


def _proved(known: dict[int, float], size: int) -> Floats:
    """For each coverage from 1, since covering more rows never lowers γ."""
    values = np.zeros(size)
    values[[coverage - 1 for coverage in known]] = list(known.values())
    return np.maximum.accumulate(values)


def _guessed(known: dict[int, float], size: int, parameters: int, usual: float) -> Floats:
    """Like `_proved`, but extrapolated from the nearest coverage that is known."""
    if not known:
        return np.zeros(size)
    solved: Indices = np.array(list(known))
    coverages = np.arange(1, size + 1)
    nearest = solved[np.abs(coverages[:, np.newaxis] - solved).argmin(axis=1)]
    values = _proved(known, size)[nearest - 1]
    values = np.where(coverages > nearest, np.maximum(values, usual / 2), values)
    beyond = np.maximum(coverages - parameters, 0) / np.maximum(nearest - parameters, 1)
    return np.maximum.accumulate(values * beyond**QUANTILE_POWER)


class TrimmedPlanner:
    """For any λ, the trimmed sum is at least Σ min(r², λ) − λ(m − h), and that splits by blocks.

    The best λ makes the blocks cover h rows between them. Each partition corrects it for the next.
    This is a Lagrangian relaxation. In a block, no arc from some first row costs over its share.
    """

    def __init__(self, explorer: Callable[[float, int], Explore], count: int) -> None:
        self._explorer, self._count = explorer, count
        # λ is the incumbent's h-th square, times this power of the share of rows beyond p a block.
        self._power = 2.0

    def __call__(self, partition: Partition) -> Plan:
        errors, count = np.concatenate(partition.errors), self._count
        free = partition.count * (partition.context.table.shape[1] - 1)
        if not (cutoff := kth_smallest(errors, count) ** 2):
            return
        penalty = cutoff * (1 - free / count) ** self._power
        searches = []
        for block, block_errors in enumerate(partition.errors):
            first = min(
                np.minimum(block_errors**2, penalty).sum(), (len(block_errors) - 1e-6) * penalty
            )
            search = partition.search(
                block, self._explorer(penalty, len(block_errors)), math.sqrt(first)
            )
            search.members = int(np.count_nonzero(block_errors**2 < penalty))
            search.floor = math.sqrt(penalty * len(block_errors) * (1 - count / len(errors)))
            searches.append(search)
        yield searches, 0.0
        squares = sum(each.bound**2 for each in searches) - penalty * (len(errors) - count)
        beyond = max(sum(each.members for each in searches) - free, 1)
        better = penalty * min(max(((count - free) / beyond) ** PENALTY_POWER, 0.25), 4.0)
        self._power = min(max(math.log(better / cutoff) / math.log(1 - free / count), 0.0), 8.0)
        yield [], math.sqrt(max(squares, 0.0))
