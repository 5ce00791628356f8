"""Which rows a fit keeps, by their held-out residuals."""

import numpy as np
from numpy.linalg import norm
from scipy.special import ndtr, stdtrit

from hpfit.core.arrays import Floats, Mask
from hpfit.methods.sparse.table import Table

# In scales of the nearer rows. Normal errors pass it three times in a thousand.
CUTOFF = 3.0
# In an exponential tail, a gap times the rows beyond it has the mean of the tail's excesses (Rényi
# 1953), and is this many times that in 2% of cases. Held-out residuals often have such a tail.
GAP = 4.0
# Rows over so many times as far out as the next are no part of its tail.
SAME_TAIL = 2.0
# Two wild rows may be neighbours by chance.
FEWEST_IN_GROUP = 3
# Once a group is fitted, the errors of each of its rows, of them all, and of the kept rows are at
# most so many times what they were.
OF_EACH, OF_GROUP, OF_KEPT = 0.8, 0.55, 3.0
# A ridge can judge that only if its error is within this factor of the chosen fit's.
RIDGE_SLACK = 1.25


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


def with_groups(table: Table, kept: Mask, flagged: Mask, held_out: Floats) -> Mask:
    """The kept rows, and the flagged ones that a ridge predicts once it has seen others of them.

    Those are the far end of a calibration, or a tissue of their own. Wild responses tell nothing of
    each other.
    """
    if np.count_nonzero(flagged) < FEWEST_IN_GROUP:
        return kept
    without, usual = _by_best_ridge(table, kept), norm(held_out[kept])
    if norm(without[kept]) > RIDGE_SLACK * usual:
        return kept
    group = np.flatnonzero(flagged)
    while len(group) >= FEWEST_IN_GROUP:
        rows = kept.copy()
        rows[group] = True
        residuals, about_mean = _by_best_ridge(table, rows), table.mean(rows).residuals
        before = np.minimum(np.abs(without), np.abs(about_mean))[group]
        excess = np.abs(residuals[group]) - OF_EACH * before
        if not (unexplained := np.count_nonzero(excess >= 0)):
            is_explained = norm(residuals[group]) <= OF_GROUP * norm(before)
            return rows if is_explained and norm(residuals[kept]) <= OF_KEPT * usual else kept
        group = group[np.argsort(-excess)[1 + unexplained // 4 :]]
    return kept


def _by_best_ridge(table: Table, rows: Mask) -> Floats:
    residuals = table.ridge(rows).held_out(table.ridge_penalties)
    return residuals[np.argmin(np.square(residuals[:, rows]).sum(axis=1))]
