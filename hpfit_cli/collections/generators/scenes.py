"""Point clouds in which the inliers are the fullest plane, and a minority."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import RandomState

from hpfit.core.arrays import Floats, Mask
from hpfit_cli.collections.dataset import Dataset

# The points, which of them are on the plane, and the plane's unit normal and offset.
Parts = tuple[Floats, Mask, Floats, float]
ROOM = np.array([6.0, 4.0, 2.5])


@dataclass(frozen=True)
class SceneGenerator:
    rows: int
    columns: int
    build: Callable[[RandomState, int, int], Parts]

    def shape(self, random: RandomState) -> tuple[int, int]:
        return self.rows, self.columns

    def draw(self, random: RandomState) -> Dataset:
        points, inliers, normal, offset = self.build(random, self.rows, self.columns)
        order = random.permutation(self.rows)
        return Dataset(points[order], inliers[order], False, (normal, offset))


def in_clutter(
    random: RandomState, rows: int, columns: int, share: float, noise: float = 0.01
) -> Parts:
    """A hyperplane of any direction, near the middle of a unit cube of even clutter."""
    normal = random.standard_normal(columns)
    normal /= np.linalg.norm(normal)
    offset = random.uniform(-0.15, 0.15) - normal.sum() / 2
    points, on = random.uniform(size=(rows, columns)), np.arange(rows) < round(share * rows)
    errors = noise * random.standard_normal(np.count_nonzero(on))
    points[on] += np.outer(errors - points[on] @ normal - offset, normal)
    return points, on, normal, offset


def among_clumps(random: RandomState, rows: int, columns: int) -> Parts:
    """A plane of 20%. Half of the rows are in two tight clumps, each fuller than the plane."""
    points, on, normal, offset = in_clutter(random, rows, columns, 0.2)
    for clump in np.array_split(points[rows // 2 :], 2):
        clump[:] = random.normal(random.uniform(size=columns), 0.02, clump.shape)
    return points, on, normal, offset


def several_lines(random: RandomState, rows: int, columns: int) -> Parts:
    """Hyperplanes of 30%, 20% and 10%, in even clutter."""
    points, on, normal, offset = in_clutter(random, rows, columns, 0.3)
    for other in (points[rows // 2 : rows * 7 // 10], points[rows * 9 // 10 :]):
        other[:] = in_clutter(random, len(other), columns, 1.0)[0]
    return points, on, normal, offset


def room(random: RandomState, rows: int, columns: int) -> Parts:
    """A floor of 35%, walls of 25% and 20%, a table top of 10%, and clutter. Noise is 1 cm."""
    points = random.uniform(size=(rows, columns)) * ROOM
    floor, wall, side, top, _ = np.split(points, [round(rows * s) for s in (0.35, 0.6, 0.8, 0.9)])
    floor[:, 2], wall[:, 0], side[:, 1] = 0.0, 0.0, ROOM[1]
    top[:] = top * [0.3, 0.25, 0] + [3.0, 0.8, 0.75]
    points += 0.01 * random.standard_normal(points.shape)
    return points, np.arange(rows) < len(floor), np.array([0.0, 0.0, 1.0]), 0.0


def street(random: RandomState, rows: int, columns: int) -> Parts:
    """A road of 35% between fronts of 20% and 15%, with bushes, as a scanner in its middle sees it.

    Points thin out with range, and their noise grows from 1 cm to 6 cm.
    """
    along = random.choice([-1, 1], rows) * 2 * 20 ** random.uniform(size=rows)
    points = np.column_stack([along, random.uniform(-8, 8, rows), random.uniform(0, 4, rows)])
    road, left, right, bushes = np.split(points, [round(rows * s) for s in (0.35, 0.55, 0.7)])
    road[:, 2], left[:, 1], right[:, 1] = 0.0, -8.0, 8.0
    bushes[:] = random.normal(bushes[random.randint(20, size=len(bushes))] * [1, 0.8, 0.3], 0.4)
    bushes[:, 2] = np.abs(bushes[:, 2])
    points += (0.01 + np.abs(points[:, :1]) / 800) * random.standard_normal(points.shape)
    return points, np.arange(rows) < len(road), np.array([0.0, 0.0, 1.0]), 0.0


SCENES = [
    SceneGenerator(20_000, 3, room),
    SceneGenerator(20_000, 3, street),
    SceneGenerator(5000, 3, partial(in_clutter, share=0.1)),
    SceneGenerator(5000, 3, among_clumps),
    SceneGenerator(500, 2, several_lines),
    SceneGenerator(5000, 6, partial(in_clutter, share=0.3)),
    SceneGenerator(5000, 8, partial(in_clutter, share=0.4)),
]
