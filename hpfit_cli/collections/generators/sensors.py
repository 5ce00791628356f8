"""Scenes as sensors give them, with every row's true plane. Lengths are in metres, and z is up.

Nothing here calls BLAS, whose rounding varies with the processor and the number of threads.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from hpfit.core.arrays import Floats, Indices
from hpfit_cli.collections.dataset import Dataset

NO_PLANE = -1
IMAGE, FOCAL_LENGTH = (120, 160), 140.0
RAYS = 19_200
UP, EAST, NORTH = np.eye(3)[[2, 0, 1]]


def _dot(rows: Floats, vector: Floats) -> Floats:
    return (rows * vector).sum(axis=-1)


class _Face(NamedTuple):
    """A rectangle. Each of `sides` leads from its centre to the middle of an edge."""

    centre: Floats
    sides: tuple[Floats, Floats]

    @property
    def plane(self) -> Floats:
        normal = np.cross(*self.sides)
        return np.append(normal, -_dot(normal, self.centre)) / np.sqrt(_dot(normal, normal))

    def met_at(self, rays: Floats) -> Floats:
        """How many of its own lengths each ray from the origin goes; infinity if it misses."""
        lengths = -self.plane[3] / _dot(rays, self.plane[:3])
        places = rays * lengths[:, np.newaxis] - self.centre
        within = [np.abs(_dot(places, side)) <= _dot(side, side) for side in self.sides]
        return np.where(within[0] & within[1] & (lengths > 0), lengths, np.inf)


class _Round(NamedTuple):
    """A pipe, whose `axis` leads from its centre to one end; or with no axis, a ball."""

    centre: Floats
    radius: float
    axis: Floats = np.zeros(3)

    def met_at(self, rays: Floats) -> Floats:
        square = _dot(self.axis, self.axis)
        across, centre = (
            each - np.multiply.outer(_dot(each, self.axis) / (square or 1), self.axis)
            for each in (rays, self.centre)
        )
        a, b = _dot(across, across), _dot(across, centre)
        root = np.sqrt(b**2 - a * (_dot(centre, centre) - self.radius**2))
        lengths = np.where(b > root, b - root, b + root) / a
        within = np.abs(_dot(rays * lengths[:, np.newaxis] - self.centre, self.axis)) <= square
        return np.where(within & (lengths > 0), lengths, np.inf)


Surface = _Face | _Round
# The points, and each one's place among the surfaces, or NO_PLANE if its ray met none.
Scan = tuple[Floats, Indices, list[Surface]]


def _heading(angle: float) -> Floats:
    return np.array([math.cos(angle), math.sin(angle), 0.0])


def _box(foot: Floats, size: Floats, angle: float) -> list[Surface]:
    a, b, c = np.array([_heading(angle), _heading(angle + math.pi / 2), UP]) * size[:, None] / 2
    faces = [(a, b, c), (b, c, a), (c, a, b)]
    return [_Face(foot + c + sign * out, (u, v)) for out, u, v in faces for sign in (-1, 1)]


def _cast(rays: Floats, surfaces: list[Surface]) -> tuple[Floats, Indices]:
    with np.errstate(all="ignore"):
        lengths = np.array([surface.met_at(rays) for surface in surfaces])
    met = np.isfinite(nearest := lengths.min(axis=0))
    return np.where(met, nearest, 0.0), np.where(met, lengths.argmin(axis=0), NO_PLANE)


def _depth_camera(random: RandomState, curved: int) -> Scan:
    """A room with boxes, in the camera's own frame. Half of the cameras face a wall squarely.

    Depth is rounded to millimetres or to steps of disparity, and up to half of the pixels are 0.
    """
    height, turned = random.uniform(0.7, 1.2), random.uniform() < 0.5
    tilt, angle = turned * random.uniform([0.2, -0.6], [0.6, 0.6]) + random.normal(0, 0.003, 2)
    surfaces = _box(-height * UP, random.uniform([3, 4, 3], [6, 7, 3]), angle)
    for count in range(2 + curved):
        foot = random.uniform([-0.7, 1.4, -height], [0.7, 2.2, -height])
        radius = random.uniform(0.15, 0.3)
        if count < 2 - (curved > 1):
            surfaces += _box(foot, random.uniform(0.4, 0.8, 3), turned * random.uniform(0, 1.5))
        elif count % 2:
            surfaces.append(_Round(foot + random.uniform(0.2, 0.8) * UP, radius))
        else:
            axis = UP if random.uniform() < 0.5 else _heading(random.uniform(-0.5, 0.5))
            surfaces.append(_Round(foot + random.uniform(0.2, 0.8) * UP, radius, axis))

    down, right = (np.indices(IMAGE).reshape(2, -1).T - np.array(IMAGE) / 2).T / FOCAL_LENGTH
    ahead = math.cos(tilt) * NORTH - math.sin(tilt) * UP
    frame, rays = np.array([EAST, np.cross(ahead, EAST), ahead]), np.c_[right, down, np.ones(RAYS)]
    depths, met = _cast(_dot(rays[:, np.newaxis], frame.T), surfaces)
    depths += random.uniform(1e-4, 5e-4) * depths**2 * random.standard_normal(RAYS)
    step = 0.0 if random.uniform() < 0.5 else random.uniform(5e-4, 2e-3)
    depths = 1 / (np.round(1 / depths / step) * step) if step else np.round(depths, 3)
    met[random.uniform(size=RAYS) < random.uniform(0, 0.5)] = NO_PLANE
    seen = [
        _Face(_dot(frame, each.centre), (_dot(frame, each.sides[0]), _dot(frame, each.sides[1])))
        if isinstance(each, _Face)
        else each
        for each in surfaces
    ]
    return rays * (depths * (met != NO_PLANE))[:, np.newaxis] + 0.0, met, seen


def _lidar(random: RandomState, round_yard: bool) -> Scan:
    """16 or 32 beams, within 15° of level, in a yard with two vans and a tank."""
    foot, beams = -random.uniform(1.2, 2) * UP, random.choice([16, 32])
    middle = foot + random.uniform(-2, 2, 3) * [1, 1, 0] * (not round_yard)
    surfaces = _box(middle, random.uniform([24, 24, 40], [36, 36, 40]), random.uniform(0, 1.5))
    surfaces += [_Round(foot, random.uniform(10, 12), 20 * UP)] * round_yard
    vans = [foot + random.uniform(5, 8) * _heading(at + random.uniform()) for at in (0, 2, 4)]
    surfaces.append(_Round(vans.pop(), random.uniform(0.5, 1.5), 4 * UP))
    for van in vans:
        surfaces += _box(van, random.uniform([1.5, 3, 2.2], [2, 5, 3]), random.uniform(0, 3))
    around, rise = np.meshgrid(
        np.linspace(0, math.tau, RAYS // beams, endpoint=False),
        np.radians(np.linspace(-15, 15, beams)),
    )
    rays = np.stack([np.cos(around) * np.cos(rise), np.sin(around) * np.cos(rise), np.sin(rise)])
    ranges, met = _cast(rays := rays.reshape(3, -1).T, surfaces)
    ranges += random.uniform(0.01, 0.03) * random.standard_normal(RAYS)
    return np.round(rays * ranges[:, np.newaxis], 3), met, surfaces


@dataclass(frozen=True)
class Sensor:
    """The inliers are the fullest plane's rows.

    The extras are `planes`, each a normal and an offset, and `labels`, each row's among those.
    """

    scan: Callable[[RandomState], Scan]

    def shape(self, random: RandomState) -> tuple[int, int]:
        return RAYS, 3

    def draw(self, random: RandomState) -> Dataset:
        points, met, surfaces = self.scan(random)
        counts = np.bincount(met[met != NO_PLANE], minlength=len(surfaces))
        planes: list[Floats] = []
        labels = np.full(RAYS, NO_PLANE)
        for at in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
            if isinstance(face := surfaces[at], _Face):
                labels[met == at] = len(planes)
                planes.append(face.plane)
        truth = planes[0][:3], float(planes[0][3])
        extras = {"planes": np.array(planes), "labels": labels}
        return Dataset(np.ascontiguousarray(points), labels == 0, False, truth, extras=extras)


SENSORS = [
    Sensor(partial(_depth_camera, curved=0)),
    Sensor(partial(_lidar, round_yard=False)),
    Sensor(partial(_lidar, round_yard=True)),
    Sensor(partial(_depth_camera, curved=3)),
]
