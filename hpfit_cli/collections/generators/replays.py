"""The order in which Brooks and Chinneck's generators use their random numbers.

A matrix is filled column by column. Their files put the inliers first; ours do not, so that no
method can learn the labels from the order of the rows.
"""

from collections.abc import Callable
from functools import cache, singledispatch
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState
from threadpoolctl import ThreadpoolController

from hpfit.core.arrays import Floats
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators import general, regression
from hpfit_cli.collections.generators.general import EXTENT, AroundHyperplane
from hpfit_cli.collections.generators.r_stream import RStream, between, normal_deviates
from hpfit_cli.collections.generators.regression import (
    BertsimasMazumder,
    ContaminatedNox,
    RousseeuwVanDriessen,
    SmallBertsimasMazumder,
)


class Replay(NamedTuple):
    shape: tuple[int, int]
    build: Callable[[], Dataset]


@singledispatch
def replayed(size_class: object, stream: RStream) -> Replay:
    """The next dataset of this size class. The stream moves past it at once."""
    raise NotImplementedError(size_class)


def _clean_points(
    stream: RStream, rows: int, columns: int, spread: float, noise: float, intercept: float
) -> Callable[[], Floats]:
    predictors, errors = stream.normals(rows * (columns - 1)), stream.normals(rows)

    def build() -> Floats:
        X = spread * predictors.normals().reshape(columns - 1, rows).T
        return np.ascontiguousarray(np.c_[X, X.sum(axis=1) + noise * errors.normals() + intercept])

    return build


@replayed.register
def _(size_class: BertsimasMazumder, stream: RStream) -> Replay:
    clean = _clean_points(
        stream, size_class.rows, size_class.columns, spread=100, noise=10, intercept=0
    )
    outliers = stream.sample(size_class.rows, size_class.rows * size_class.outlier_percent // 100)

    def build() -> Dataset:
        regression.shift(points := clean(), outliers, size_class.contamination)
        return regression.labelled(points, outliers, intercept=0.0)

    return Replay((size_class.rows, size_class.columns), build)


@replayed.register
def _(size_class: SmallBertsimasMazumder, stream: RStream) -> Replay:
    rows, predictors = stream.integer(25, 60), stream.integer(3, 10)
    return replayed(BertsimasMazumder(rows, predictors + 1, 40, "B"), stream)


@replayed.register
def _(size_class: RousseeuwVanDriessen, stream: RStream) -> Replay:
    clean = _clean_points(
        stream, size_class.rows, size_class.columns, spread=10, noise=1, intercept=-1
    )
    outliers = stream.sample(size_class.rows, size_class.rows * size_class.outlier_percent // 100)
    moves = stream.normals(len(outliers))

    def build() -> Dataset:
        points = clean()
        points[outliers, 0] += 100 + 10 * moves.normals()
        return regression.labelled(points, outliers, intercept=-1.0)

    return Replay((size_class.rows, size_class.columns), build)


@replayed.register
def _(size_class: ContaminatedNox, stream: RStream) -> Replay:
    rows, columns = size_class.clean_points().shape
    outliers = stream.sample(rows, rows // 100)
    return Replay((rows, columns), lambda: size_class.contaminated(outliers))


@replayed.register
def _(size_class: AroundHyperplane, stream: RStream) -> Replay:
    n = stream.integer(*size_class.columns)
    inliers = stream.integer(
        *((2 * n, size_class.most_inliers) if size_class.most_inliers else (n, 2 * n))
    )
    direction, multipliers = stream.uniforms(n), stream.uniforms(inliers * (n - 1))
    offsets, heights = stream.uniforms(n), stream.normals(inliers)
    outliers = stream.integer(1, inliers - 1)
    count = (
        stream.integer(1, min(general.MOST_CLUSTERS, outliers))
        if size_class.clustered
        else outliers
    )
    sizes = np.bincount(
        stream.sample(count, outliers, replace=size_class.clustered), minlength=count
    )
    # Each centre takes one number that is never used, and then its multipliers.
    places = stream.uniforms(count * n)
    # Each cluster takes its distance and, unless it is empty, its variance, side and noise.
    lengths = np.where(sizes, 3 + 2 * n * sizes, 1)
    clusters = stream.uniforms(int(lengths.sum()))

    def build() -> Dataset:
        normal = between(direction.uniforms(), -1, 1)
        normal /= np.sqrt(np.square(normal).sum())
        origin = between(offsets.uniforms(), -EXTENT, EXTENT)

        numbers, starts = clusters.uniforms(), (np.cumsum(lengths) - lengths)[sizes > 0]
        sides = np.where(numbers[starts + 2] < 0.5, -1, 1)
        distances = sides * between(numbers[starts], 1000, 10000)
        uniforms = np.vstack(
            [
                multipliers.uniforms().reshape(n - 1, inliers).T,
                places.uniforms().reshape(count, n)[sizes > 0, 1:],
            ]
        )
        points = origin + _within_plane(between(uniforms, -EXTENT, EXTENT), normal)
        points += np.outer(np.append(heights.normals(), distances), normal)
        parts, centres = [points[:inliers]], points[inliers:]
        for centre, start, size in zip(centres, starts, sizes[sizes > 0], strict=True):
            noise = normal_deviates(numbers[start + 3 : start + 3 + 2 * n * size]).reshape(n, size)
            # R lists the eigenvectors of a multiple of the identity from last to first.
            parts.append(centre + np.sqrt(3 * numbers[start + 1]) * noise[::-1].T)
        shuffler = RandomState(inliers + outliers)
        return general.labelled(np.vstack(parts), inliers, normal, origin, sides, shuffler)

    return Replay((inliers + outliers, n), build)


def _within_plane(multipliers: Floats, normal: Floats) -> Floats:
    """In their basis: the leading singular vectors of the projection onto the hyperplane.

    Those singular values are all 1, so rounding decides the vectors. One thread keeps them the
    same from run to run, but another processor or LAPACK turns the inliers within their plane.
    """
    with _blas().limit(limits=1, user_api="blas"):
        basis = np.linalg.svd(np.eye(len(normal)) - np.outer(normal, normal))[0][:, :-1]
        return multipliers @ basis.T


_blas = cache(ThreadpoolController)
