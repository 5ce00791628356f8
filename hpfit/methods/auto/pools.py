"""Majorities of the rows that may be free of outliers, or at least of remote ones."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from hpfit.core.arrays import Floats, Mask
from hpfit.core.gram import cholesky, upper_gram, whitened
from hpfit.core.order import MAD_TO_SD, median, smallest
from hpfit.core.problem import Problem
from hpfit.methods.auto.constants import FEW, GROSS, LEVEL, MOST_STEPS, PEEL, SAMPLE_ROWS
from hpfit.methods.auto.subsets import SubsetTable
from hpfit.methods.cb.method import fit_cb
from hpfit.methods.concentration.fast_lts import trimmed_criterion
from hpfit.methods.concentration.search import STARTS_A_TASK, SURVIVORS, search


def continuous(table: SubsetTable) -> Floats:
    """The positions without a regression's dummies, whose levels are no clusters of outliers."""
    points = table.positions
    if not table.regression:
        return points
    discrete = discrete_columns(points)
    return points if discrete.all() else points[:, ~discrete]


def continuous_predictors(table: SubsetTable) -> Floats:
    """Of a regression. Dummies are left out, since each of their levels is flat."""
    points = table.positions[:, : -1 if table.regression else 0]
    return points[:, ~discrete_columns(points)]


def discrete_columns(points: Floats) -> Mask:
    """The columns that are mostly tied, or have two values."""
    ascending, half = np.sort(points, axis=0), len(points) // 2
    mostly_tied = (ascending[half:] == ascending[: len(points) - half]).any(axis=0)
    return mostly_tied | (np.count_nonzero(np.diff(ascending, axis=0), axis=0) <= 1)


def peeled(points: Floats, standardised: bool) -> Mask:
    """Remove the rows that stand out in a column, along the leading axis or by distance."""
    rows = np.arange(len(points))
    majority = len(points) // 2 + 1
    if standardised:
        near = np.abs(points).max(axis=1) <= GROSS
        rows = rows[near] if np.count_nonzero(near) >= majority else rows
    for _ in range(MOST_STEPS):
        centred = points[rows]
        centred -= centred.mean(axis=0)
        distances = np.sqrt(np.einsum("ij,ij->i", centred, centred))
        axis = centred[distances.argmax()]
        for _ in range(FEW):
            axis = (centred @ axis) @ centred
            axis /= np.linalg.norm(axis) or 1.0
        remote = _outside_densest(centred @ axis, majority)
        if not remote.any():
            middle = median(distances)
            remote = distances > middle + PEEL * MAD_TO_SD * median(np.abs(distances - middle))
        if not 0 < np.count_nonzero(remote) <= len(rows) - majority:
            break
        rows = rows[~remote]
    return np.bincount(rows, minlength=len(points)) > 0


def _outside_densest(values: Floats, count: int) -> Mask:
    """The values far from the shortest interval that holds `count` of them."""
    ascending = np.sort(values)
    widths = ascending[count - 1 :] - ascending[: len(values) - count + 1]
    first = widths.argmin()
    scale = widths[first] / 2 / ndtri(0.5 + min(count / len(values), 1 - LEVEL) / 2)
    return np.abs(values - ascending[first] - widths[first] / 2) > PEEL * scale


def central(points: Floats, count: int) -> Mask:
    """The rows of least outlyingness in any one column."""
    return smallest(np.abs(points - np.median(points, axis=0)).max(axis=1), count)


def larger_clusters(
    points: Floats, among: Mask, least: int, random: np.random.Generator
) -> list[Mask]:
    """The larger sides, of `least` rows or more, of splits into two clusters; the clearest first.

    In whitened data a remote cluster shows as a direction with two modes. Two-means steps find it,
    from the columns that split best, the direction of skewness, and those of some rows.
    """
    centred = points[among] - points[among].mean(axis=0)
    count = len(centred)
    if count <= least:
        return []
    spherical = whitened(centred, cholesky(upper_gram(centred), count))
    lengths = np.einsum("ij,ij->i", spherical, spherical)
    chosen = np.append(
        random.permutation(count)[: FEW * max(FEW, SAMPLE_ROWS // count)], lengths.argmax()
    )
    by_column, clarity = _two_means(np.ascontiguousarray(centred.T))
    weights = np.vstack([by_column[np.argsort(-clarity)[:FEW]], lengths])
    directions = np.vstack([weights @ spherical, spherical[chosen]])
    for _ in range(FEW):
        sides, clarity = _two_means(directions @ spherical.T)
        directions = sides @ spherical

    distinct: list[Mask] = []
    for side in sides[np.argsort(-clarity, kind="stable")]:
        smaller = count - np.count_nonzero(side)
        if 0 < smaller <= count - least and all(
            FEW * np.count_nonzero(side != other) > smaller for other in distinct
        ):
            distinct.append(side)
    pools = np.zeros((len(distinct), len(among)), dtype=bool)
    pools[:, among] = np.reshape(distinct, (-1, count))
    return list(pools)


def _two_means(projections: Floats) -> tuple[Mask, Floats]:
    """For each centred row: the larger side of its best cut, and the variance that explains."""
    each, count = np.arange(len(projections)), projections.shape[1]
    ascending, sizes = np.sort(projections, axis=1), np.arange(1, count)
    between = np.cumsum(ascending[:, :-1], axis=1) ** 2 / (sizes * (count - sizes))
    cuts = between.argmax(axis=1)
    sides = (projections > ascending[each, cuts, np.newaxis]) ^ (2 * cuts > count - 2)[:, None]
    return sides, between[each, cuts] / (np.einsum("ij,ij->i", ascending, ascending) + 1e-300)


def flattest(points: Floats, pool: Mask, count: int) -> Mask:
    """Concentration steps from a pool, towards the `count` rows of least covariance determinant.

    Two-means takes both clusters to have one shape, so it leaves strays with a flat one.
    """
    for _ in range(FEW):
        centred = points - points[pool].mean(axis=0)
        pooled = centred[pool]
        spherical = whitened(centred, cholesky(upper_gram(pooled), len(pooled)))
        pool = smallest(np.einsum("ij,ij->i", spherical, spherical), count)
    return pool


def by_cb(table: SubsetTable, problem: Problem) -> Mask:
    """The rows that CB keeps, in standard units."""
    if table.points.shape[1] < 2:  # Every predictor was constant.
        return np.ones(table.rows, dtype=bool)
    return ~fit_cb(replace(problem, points=np.ascontiguousarray(table.points))).outliers


def by_random_starts(
    table: SubsetTable, problem: Problem, response: int, count: int, starts: int
) -> Mask:
    """The rows of a least trimmed squares regression of one column on the others."""
    order = np.roll(np.arange(table.points.shape[1]), -1 - response)
    regression = replace(
        problem, points=np.ascontiguousarray(table.points[:, order]), regression=True
    )
    plane = search(
        regression,
        trimmed_criterion(count, table.rows),
        starts,
        min(starts // STARTS_A_TASK + 2, SURVIVORS),
    )
    return smallest(regression.errors(plane), count)


def clean_chance(table: SubsetTable, outlier_share: float) -> float:
    """The chance that p random rows are all inliers; never quite 0."""
    inliers, draws = math.ceil((1 - outlier_share) * table.rows), range(table.parameters)
    chance = math.prod(max(inliers - drawn, 0) / (table.rows - drawn) for drawn in draws)
    return max(chance, math.ulp(1.0))
