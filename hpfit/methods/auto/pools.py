"""Majorities of the rows that may be free of outliers, or at least of remote ones."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hpfit.core import clouds
from hpfit.core.arrays import Mask
from hpfit.core.order import smallest
from hpfit.core.problem import Problem
from hpfit.methods.auto.constants import LEVEL, OUTLIER_SHARE, START_BUDGET
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable
from hpfit.methods.cb.method import fit_cb
from hpfit.methods.concentration.fast_lts import trimmed_criterion
from hpfit.methods.concentration.search import (
    GROUP_ROWS,
    MOST_EFFORT,
    STARTS,
    STARTS_A_TASK,
    SURVIVORS,
    search,
)


def splits(table: SubsetTable, among: Mask, most: int) -> list[Mask]:
    least = max(table.majority, 2 * table.parameters)
    return clouds.larger_clusters(table.shape, among, least, most, table.random)


def flattest(table: SubsetTable, pools: list[Mask]) -> list[Mask]:
    """Halves whose predictors take up little volume, from the central rows and from each pool."""
    points = table.positions[:, : -1 if table.regression else None]
    points = points.compress(~clouds.discrete_columns(points), 1)  # A dummy's levels are flat.
    starts = [clouds.central(points, table.half), *pools] if points.size else []
    return [clouds.flattest(points, start, table.half)[1] for start in starts]


def by_cb(table: SubsetTable, problem: Problem) -> Mask:
    """The rows that CB keeps, in standard units."""
    if table.points.shape[1] < 2:  # Every predictor was constant.
        return np.ones(table.rows, dtype=bool)
    return ~fit_cb(replace(problem, points=np.ascontiguousarray(table.points))).outliers


def by_random_starts(table: SubsetTable, problem: Problem, best: SubsetFit) -> Iterator[Mask]:
    """The rows of least trimmed squares. A general fit tries two columns as the response."""
    # So many starts miss a clean one as rarely as a good row is rejected.
    needed = max(-math.log(LEVEL) / clean_chance(table, OUTLIER_SHARE), STARTS_A_TASK)
    affordable = START_BUDGET / (min(table.rows, GROUP_ROWS) * (table.parameters + 10))
    starts = math.ceil(min(needed, affordable, MOST_EFFORT * STARTS))
    if starts * clean_chance(table, OUTLIER_SHARE / 2) < 1:  # So many parameters leave no hope.
        return
    count = max(table.majority, min(table.half, int((1 - OUTLIER_SHARE) * table.rows)))
    ranked = np.argsort(np.abs(best.vector[int(table.intercept) :]))
    for response in [-1] if table.regression else [ranked[-1], ranked[0]]:
        points = table.points.take(np.arange(len(ranked)) + response + 1, 1, mode="wrap")
        regression = replace(problem, points=points, regression=True)
        survivors = min(starts // STARTS_A_TASK + 2, SURVIVORS)
        plane = search(regression, trimmed_criterion(count, table.rows), starts, survivors)
        yield smallest(regression.errors(plane), count)


def clean_chance(table: SubsetTable, outlier_share: float) -> float:
    """The chance that p random rows are all inliers; never quite 0."""
    inliers, draws = math.ceil((1 - outlier_share) * table.rows), range(table.parameters)
    chance = math.prod(max(inliers - drawn, 0) / (table.rows - drawn) for drawn in draws)
    return max(chance, math.ulp(1.0))
