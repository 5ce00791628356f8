"""The directions that a caller allows a normal to have."""

import math
from typing import NamedTuple, Self

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.problem import Problem
from hpfit.errors import InputError

# Degrees. It allows for a steep street or a sensor held by hand, and still excludes any wall.
DEFAULT_ANGLE = 15.0


class Cone(NamedTuple):
    axis: Floats
    radians: float

    @classmethod
    def of(cls, problem: Problem, normal: Floats | None, max_angle: float | None) -> Self | None:
        if normal is None:
            if max_angle is not None:
                raise InputError("max_angle needs a normal to measure from.")
            return None
        if problem.regression:
            raise InputError("normal is for a general fit. A regression takes none.")
        if len(normal) != problem.columns:
            raise InputError(
                f"normal has {len(normal)} entries, and the points have {problem.columns} columns."
            )
        axis = normal / np.abs(normal).max()
        angle = DEFAULT_ANGLE if max_angle is None else max_angle
        return cls(axis / np.linalg.norm(axis), math.radians(angle))

    def nearest(self, normals: Floats) -> Floats:
        """Each unit normal, or the nearest to it that the cone allows. Signs do not matter."""
        along = (normals * self.axis).sum(axis=-1, keepdims=True)
        across = normals - along * self.axis
        sine = np.linalg.norm(across, axis=-1, keepdims=True)
        on_rim = np.copysign(math.cos(self.radians), along) * self.axis
        on_rim += math.sin(self.radians) * across / np.maximum(sine, 1e-300)
        return np.where(sine > math.sin(self.radians), on_rim, normals)
