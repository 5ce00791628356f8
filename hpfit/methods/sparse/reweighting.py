"""Which rows a fit keeps, by their residuals."""

import numpy as np
from scipy.special import ndtr, stdtrit

from hpfit.core.arrays import Floats, Mask

# In scales of the nearer rows. Normal errors pass it three times in a thousand.
CUTOFF = 3.0
# In an exponential tail, a gap times the rows beyond it has the mean of the tail's excesses (Rényi
# 1953), and is this many times that in 2% of cases. Held-out residuals often have such a tail.
GAP = 4.0
# Rows over so many times as far out as the next are no part of its tail.
SAME_TAIL = 2.0


def near_rows(residuals: Floats, fewest: int, step: float) -> Mask:
    """The nearest rows grow in number, until the next is both far out and set apart by a gap.

    A residual within `step` is always near.
    """
    sizes = np.abs(residuals)
    ascending, counts = np.sort(sizes), np.arange(1, len(sizes) + 1)
    sums, scales = np.cumsum(ascending), np.sqrt(np.cumsum(np.square(ascending)) / counts)
    cutoffs = stdtrit(np.maximum(counts - 1, 1), ndtr(CUTOFF)) * scales
    quartiles = 3 * (counts - 1) // 4
    tails = (sums - sums[quartiles]) / np.maximum(counts - 1 - quartiles, 1) - ascending[quartiles]
    tails = np.maximum(tails, sums / counts / 2)  # About that of normal errors.
    is_far = ascending[1:] > np.maximum(cutoffs[:-1], step)
    beyond = ascending.searchsorted(SAME_TAIL * ascending[1:], "right") - counts[:-1]
    is_apart = np.diff(ascending) * beyond > GAP * tails[:-1]
    ends = np.append(is_far & is_apart, True)[fewest - 1 :]
    return sizes <= ascending[fewest - 1 + np.argmax(ends)]
