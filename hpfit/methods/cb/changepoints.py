"""Abrupt changes in the trend of a sorted sequence."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.methods.cb.kernels import best_segment_starts

EXACT_UP_TO = 50_000


def abrupt_changes(values: Floats, penalty: float = 1.0, exact_up_to: int = EXACT_UP_TO) -> Indices:
    """The index of the first value of each segment but the first.

    The split minimises the residual sum of squares of one line a segment, plus `penalty` a change.
    Past `exact_up_to` values, changes are first placed on an even grid of that many positions. A
    second pass then also allows every position within two grid steps of a change found.
    A jump still lands on its row. A change on a smooth stretch may move, at nearly equal cost.
    """
    count = len(values)
    stride = -(-count // exact_up_to)
    grid = np.append(np.arange(0, count, stride), count)
    changes = _best_changes(values, grid, penalty)
    if stride == 1:
        return changes
    allowed = np.zeros(count + 1, dtype=bool)
    allowed[grid] = True
    for shift in range(-2 * stride, 2 * stride + 1):
        allowed[np.clip(changes + shift, 0, count)] = True
    return _best_changes(values, np.flatnonzero(allowed), penalty)


def _best_changes(values: Floats, boundaries: Indices, penalty: float) -> Indices:
    starts = best_segment_starts(values, boundaries, penalty)
    changes = []
    boundary = starts[-1]
    while boundary > 0:
        changes.append(boundaries[boundary])
        boundary = starts[boundary]
    return np.array(changes[::-1], dtype=np.int64)
