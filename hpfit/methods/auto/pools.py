"""Majorities of the rows that may be free of outliers, or at least of remote ones."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hpfit.core import clouds
from hpfit.core.arrays import Floats, Mask
from hpfit.core.kernels.elemental import elemental_vectors
from hpfit.core.order import smallest
from hpfit.core.problem import Problem
from hpfit.methods.auto.constants import CLAIM, FEW, OUTLIER_SHARE, START_BUDGET
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable
from hpfit.methods.cb.method import fit_cb
from hpfit.methods.concentration.kernels.trimming import concentrate
from hpfit.methods.concentration.search import GROUP_ROWS, MOST_EFFORT, STARTS, STARTS_A_TASK


def splits(table: SubsetTable, among: Mask, most: int) -> list[Mask]:
    least = max(table.majority, 2 * table.parameters)
    return clouds.larger_clusters(table.shape, among, least, most, table.random)


def flattest(table: SubsetTable, pools: list[Mask]) -> list[Mask]:
    """Halves whose predictors take up little volume, from the central rows and from each pool."""
    columns = ~table.discrete[: -1 if table.regression else None]  # A dummy's levels are flat.
    points = table.positions.compress(columns, 1)
    starts = [clouds.central(points, table.half), *pools] if points.size else []
    return [clouds.flattest(points, start, table.half)[1] for start in starts]


def by_cb(table: SubsetTable, problem: Problem) -> Mask:
    """The rows that CB keeps, in standard units."""
    if table.points.shape[1] < 2:  # Every predictor was constant.
        return np.ones(table.rows, dtype=bool)
    return ~fit_cb(replace(problem, points=np.ascontiguousarray(table.points))).outliers


def by_random_starts(table: SubsetTable, problem: Problem, best: SubsetFit) -> Iterator[Mask]:
    """The rows of least trimmed squares. A general fit tries two columns as the response."""
    # So many starts hold a clean one with the odds of a claim.
    needed = max(CLAIM / clean_chance(table, OUTLIER_SHARE), STARTS_A_TASK)
    affordable = START_BUDGET / (min(table.rows, GROUP_ROWS) * (table.parameters + 10))
    starts = math.ceil(min(needed, affordable, MOST_EFFORT * STARTS))
    if starts * clean_chance(table, OUTLIER_SHARE / 2) < 1:  # So many parameters leave no hope.
        return
    count = max(table.majority, min(table.half, int((1 - OUTLIER_SHARE) * table.rows)))
    ranked = np.argsort(np.abs(best.vector[int(table.intercept) :]))
    for response in [-1] if table.regression else ranked[[-1, 0]] + int(table.intercept):
        order = np.arange(table.parameters + 1)
        order[[-1, response]] = order[[response, -1]]
        yield _least_trimmed(table.values.take(order, 1), starts, count, table.random)


def _least_trimmed(values: Floats, starts: int, count: int, random: np.random.Generator) -> Mask:
    """FAST-LTS in brief, since the mixture does the rest: a step on some rows, and a few on all."""
    draws = np.empty((starts, 0), dtype=np.int64)
    vectors = elemental_vectors(values, draws, True, int(random.integers(2**32)))
    some = values.take(random.permutation(len(values))[:GROUP_ROWS], 0)
    for rows, steps, survivors in (some, 1, FEW), (values, FEW, 1):
        target, guesses = -(-count * len(rows) // len(values)), np.zeros(len(vectors))
        vectors, _, squares, _ = concentrate(rows, vectors, guesses, target, steps, rows is some)
        vectors = vectors[squares.argsort(kind="stable")[:survivors]]
    return smallest(np.abs(values @ vectors[0]), count)


def clean_chance(table: SubsetTable, outlier_share: float) -> float:
    """The chance that p random rows are all inliers; never quite 0."""
    inliers, draws = math.ceil((1 - outlier_share) * table.rows), range(table.parameters)
    chance = math.prod(max(inliers - drawn, 0) / (table.rows - drawn) for drawn in draws)
    return max(chance, math.ulp(1.0))
