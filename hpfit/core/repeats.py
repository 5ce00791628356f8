"""Rows that were entered more than once, as against those that tie by chance."""

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.core.resolution import within_step

# Chance gives at most about as many ties as near misses. Copies give this many times more.
BEYOND_CHANCE = 4


def originals(problem: Problem) -> Indices | None:
    """For each row of a regression, the first that is the same. None if no row is a copy."""
    y = np.sort(problem.points[:, -1])
    if not problem.regression or not (y[1:] == y[:-1]).any():
        return None
    order = np.lexsort(problem.points.T[::-1])
    changes = np.diff(problem.points[order], axis=0)
    replicates = ~changes[:, :-1].any(axis=1)
    copies = replicates & (changes[:, -1] == 0)
    near = replicates & ~copies & within_step(changes[:, -1], problem.step(np.empty(0)))
    count = int(np.count_nonzero(copies))
    enough_left = problem.rows - count > max(problem.parameters, problem.rows // BEYOND_CHANCE)
    if count <= BEYOND_CHANCE * np.count_nonzero(near) or not enough_left:
        return None
    firsts = np.append(True, ~copies)
    if _has_atom(problem.points[order, -1], firsts):
        return None
    found = np.empty(problem.rows, dtype=np.int64)
    found[order] = order[firsts][firsts.cumsum() - 1]
    return found


def _has_atom(y: Floats, firsts: Mask) -> bool:
    """Whether many ties are at one value that unlike rows take too, as amounts take 0."""
    values = np.unique(y, return_inverse=True)[1]
    ties, unlike = np.bincount(values, ~firsts), np.bincount(values, firsts)
    return bool(((ties > max(BEYOND_CHANCE, ties.sum() / BEYOND_CHANCE)) & (unlike > 1)).any())
