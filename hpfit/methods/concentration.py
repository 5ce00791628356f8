"""The search that FAST-LTS and Fast-S share: many cheap starts, of which a few are finished.

Candidates are rows of a matrix and move together, so that a step is a few matrix products.
"""

from typing import Protocol

import numpy as np

from hpfit.arrays import Floats
from hpfit.deadline import Deadline
from hpfit.design import Design
from hpfit.kernels.elemental import elemental_vectors
from hpfit.kernels.weighted import solve_semidefinite
from hpfit.problem import Hyperplane, Problem

STARTS = 500
FIRST_STEPS = 2
MOST_STEPS = 500
SURVIVORS = 10
# Small data have the most local minima and cost least, so they get up to 4 times the effort.
MOST_EFFORT = 4
GROUPS = 5
GROUP_ROWS = 300
BATCH_VALUES = 1 << 16
# The most pairwise products of predictors that are worth storing.
PRODUCT_VALUES = 1 << 22


class Criterion(Protocol):
    """Each row of `residuals` is a candidate's, on all of the problem's rows or a sample."""

    def weigh(self, residuals: Floats, scales: Floats | None) -> tuple[Floats, Floats]:
        """Weights under which least squares lowers the criterion, and the residuals' scales."""

    def judge(self, residuals: Floats, scales: Floats, bound: float) -> Floats:
        """The criterion. Any value that exceeds `bound` may be given as infinity."""


def search(problem: Problem, criterion: Criterion, n_starts: int | None) -> Hyperplane:
    """Rousseeuw and Van Driessen (2006): selective iteration, on nested samples of large data."""
    design = Design(problem)
    random = np.random.default_rng(problem.seed)
    effort = min(max(200 // problem.rows, 1), MOST_EFFORT)
    n_starts, survivors = n_starts or STARTS * effort, SURVIVORS * effort

    def sample_of(table: Floats) -> _Sample:
        return _Sample(table, criterion, problem.deadline)

    def best_starts(sample: _Sample, count: int) -> Floats:
        # Drawn from all rows, since a sample may lack a dummy's rare level.
        batch = max(1, min(count, 10**9 // design.parameters**3))
        kept = np.empty((0, design.parameters + 1))
        for first in range(0, count, batch):
            if first and problem.deadline.reached():
                break
            draws = np.empty((min(batch, count - first), 0), dtype=np.int64)
            starts = elemental_vectors(design.table, draws, True, int(random.integers(2**32)))
            # Tied residuals that always resolved by row order could hide the optimum.
            starts[:, :-1] += 1e-12 * random.standard_normal((len(starts), design.parameters))
            kept = np.vstack([kept, sample.best_after(starts, FIRST_STEPS, survivors)])
        return kept if batch == count else sample.best_after(kept, 1, survivors)

    whole = sample_of(design.table)
    group_rows = max(GROUP_ROWS, 5 * design.parameters)
    if problem.rows <= 2 * group_rows:
        finalists = best_starts(whole, n_starts)
    else:
        merged = design.table[
            random.choice(problem.rows, min(problem.rows, GROUPS * group_rows), replace=False)
        ]
        groups = np.array_split(merged, len(merged) // group_rows)
        pool = [best_starts(sample_of(group), -(-n_starts // len(groups))) for group in groups]
        finalists = sample_of(merged).best_after(np.vstack(pool), FIRST_STEPS, survivors)
    return design.hyperplane(whole.best_after(finalists, MOST_STEPS, 1)[0])


class _Sample:
    """Some rows of a design's table, on which candidates are improved and judged."""

    def __init__(self, table: Floats, criterion: Criterion, deadline: Deadline) -> None:
        self._columns = np.ascontiguousarray(table.T)
        self._predictors = np.ascontiguousarray(table[:, :-1])
        self._criterion, self._deadline = criterion, deadline
        self._triangle = np.tril_indices(table.shape[1] - 1)
        self._products = None
        if len(table) * len(self._triangle[0]) <= PRODUCT_VALUES:
            self._products = (self._columns[self._triangle[0]] * self._columns[self._triangle[1]]).T

    def best_after(self, vectors: Floats, steps: int, count: int) -> Floats:
        """The `count` best distinct candidates after up to `steps` steps each, best first."""
        rows = len(self._predictors)
        batch = 1 if self._products is None else max(BATCH_VALUES // rows, SURVIVORS)
        best, values = vectors[:0], np.empty(0)
        for first in range(0, len(vectors), batch):
            if first and self._deadline.reached():
                break
            moved, scales = self._improved(vectors[first : first + batch], steps)
            bound = values[-1] if len(values) == count else np.inf
            values = np.append(values, self._criterion.judge(moved @ self._columns, scales, bound))
            order = np.argsort(values, kind="stable")
            # Starts that have met would only crowd the others out.
            ranked = values[order]
            order = order[np.append(True, ranked[1:] > (1 + 1e-10) * ranked[:-1])][:count]
            best, values = np.vstack([best, moved])[order], values[order]
        return best

    def _improved(self, vectors: Floats, steps: int) -> tuple[Floats, Floats]:
        vectors, scales = vectors.copy(), np.empty(len(vectors))
        moving = np.arange(len(vectors))
        for step in range(steps):
            residuals = vectors[moving] @ self._columns
            weights, scales[moving] = self._criterion.weigh(
                residuals, scales[moving] if step else None
            )
            # Solving for the change keeps a coefficient that the weighted rows do not determine.
            residuals *= weights
            changes = solve_semidefinite(self._grams(weights), residuals @ self._predictors)
            vectors[moving, :-1] -= changes
            moving = moving[np.abs(changes).max(axis=1) > 1e-8 * scales[moving] + 1e-15]
            if not len(moving) or self._deadline.reached():
                break
        return vectors, scales

    def _grams(self, weights: Floats) -> Floats:
        if self._products is not None:
            return weights @ self._products
        grams = []
        for own in weights:
            rows = np.flatnonzero(own)
            scaled = self._predictors[rows] * np.sqrt(own[rows, np.newaxis])
            grams.append((scaled.T @ scaled)[self._triangle])
        return np.array(grams)
