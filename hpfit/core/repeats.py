"""Rows that were entered more than once, as against those that tie by chance."""

import numpy as np

from hpfit.core.arrays import Indices, Mask
from hpfit.core.problem import Problem
from hpfit.core.resolution import within_step

# Chance gives at most about as many ties as near misses. Copies give this many times more.
BEYOND_CHANCE = 4


def originals(problem: Problem) -> Indices | None:
    """For each row of a regression, the first that is the same. None if no row is a copy.

    Rows with the same predictors also tie by chance: as often as unlike rows do, where amounts
    heap at round numbers or at 0, and about as often as they miss each other by one step.
    """
    y = np.sort(problem.points[:, -1])
    if not problem.regression or not (tied := y[1:] == y[:-1]).any():
        return None
    order = np.lexsort(problem.points.T[::-1])
    changes = np.diff(problem.points[order], axis=0)
    replicates = np.count_nonzero(changes[:, :-1], axis=1) == 0
    copies = replicates & (changes[:, -1] == 0)
    near = replicates & ~copies & within_step(changes[:, -1], problem.step(np.empty(0)))
    count, same, alike = int(np.count_nonzero(copies)), _pairs(copies), _pairs(replicates)
    unlike = problem.rows * (problem.rows - 1) / 2 - alike
    by_heaping = alike * (_pairs(tied) - same) / max(unlike, 1)
    is_chance = (
        count <= BEYOND_CHANCE * np.count_nonzero(near) or same <= BEYOND_CHANCE * by_heaping
    )
    if is_chance or problem.rows - count <= max(problem.parameters, problem.rows // BEYOND_CHANCE):
        return None
    firsts = np.append(True, ~copies)
    found = np.empty(problem.rows, dtype=np.int64)
    found[order] = order[firsts][firsts.cumsum() - 1]
    return found


def _pairs(follows: Mask) -> float:
    """The pairs of rows within runs, given whether each row is in the run of the one before."""
    sizes = np.diff(np.flatnonzero(np.concatenate([[True], ~follows, [True]])))
    return float(sizes @ (sizes - 1)) / 2
