"""Size classes of points near a random hyperplane: Brooks and Chinneck (2023), section VI-A.

Nothing here calls BLAS, whose rounding varies with the processor and the number of threads.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState
from scipy.fft import dct

from hpfit.core.arrays import Floats, Indices
from hpfit_cli.collections.dataset import Dataset

EXTENT = 100
MOST_CLUSTERS = 10


@dataclass(frozen=True)
class AroundHyperplane:
    """Attributes:
    columns: The least and greatest n.
    most_inliers: m_in runs from 2n to this. With None, it runs from n to 2n.
    clustered: Whether outliers share up to ten centres, or each has its own.
    """

    columns: tuple[int, int]
    most_inliers: int | None
    clustered: bool

    def shape(self, random: RandomState) -> tuple[int, int]:
        inliers, outliers, columns = self._counts(random)
        return inliers + outliers, columns

    def draw(self, random: RandomState) -> Dataset:
        inliers, outliers, columns = self._counts(random)
        normal = random.uniform(-1, 1, columns)
        normal /= np.sqrt(np.square(normal).sum())
        origin = random.uniform(-EXTENT, EXTENT, columns)

        def points_at(heights: Floats) -> Floats:
            multipliers = random.uniform(-EXTENT, EXTENT, (len(heights), columns - 1))
            return origin + _within_plane(multipliers, normal) + np.outer(heights, normal)

        inlying = points_at(random.standard_normal(inliers))
        if self.clustered:
            clusters = _between(random, 1, min(MOST_CLUSTERS, outliers))
            membership = random.randint(clusters, size=outliers)
        else:
            clusters, membership = outliers, np.arange(outliers)
        sides = random.choice([-1, 1], clusters)
        centres = points_at(sides * random.uniform(1000, 10000, clusters))
        deviations = np.sqrt(random.uniform(0, 3, (clusters, 1)))
        noise = deviations[membership] * random.standard_normal((outliers, columns))

        points = np.vstack([inlying, centres[membership] + noise])
        return labelled(points, inliers, normal, origin, sides[np.unique(membership)], random)

    def _counts(self, random: RandomState) -> tuple[int, int, int]:
        columns = _between(random, *self.columns)
        if self.most_inliers is None:
            inliers = _between(random, columns, 2 * columns)
        else:
            inliers = _between(random, 2 * columns, self.most_inliers)
        return inliers, _between(random, 1, inliers - 1), columns


def labelled(
    points: Floats,
    inliers: int,
    normal: Floats,
    origin: Floats,
    sides: Indices,
    random: RandomState,
) -> Dataset:
    """The inliers come first in `points`, and `sides` has ±1 for each cluster with a row in it."""
    # Shuffled, so that no method can learn the labels from the order of the rows.
    order = random.permutation(len(points))
    return Dataset(
        points=points[order],
        inliers=order < inliers,
        regression=False,
        true_plane=(normal, -float((normal * origin).sum())),
        facts={"clusters": len(sides), "imbalance": abs(int(sides.sum()))},
    )


def _between(random: RandomState, least: int, greatest: int) -> int:
    return int(random.randint(least, greatest + 1))


def _within_plane(multipliers: Floats, normal: Floats) -> Floats:
    """`multipliers @ V.T`, for an orthonormal basis V of the hyperplane, without forming V.

    A cosine transform turns the basis away from the coordinate axes. A Householder reflection then
    takes the last axis to ±normal, and so the other axes into the hyperplane.
    """
    turned = np.pad(dct(multipliers, norm="ortho", axis=1), ((0, 0), (0, 1)))
    mirror = normal.copy()
    mirror[-1] += np.copysign(1.0, normal[-1])
    return turned - np.outer((turned * mirror).sum(axis=1), 2 * mirror / np.square(mirror).sum())
