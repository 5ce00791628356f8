"""A regression under Student's t."""

import math

import numpy as np

from hpfit.answer import Tail
from hpfit.core.arrays import Floats
from hpfit.core.gram import reweighted
from hpfit.methods.auto.constants import MOST_STEPS, TOLERANCE
from hpfit.methods.auto.kernels.errors import student_weights


def tail_weights(tail: Tail, residuals: Floats) -> Floats:
    """The scale is `skew` times larger above zero, and as much smaller below.

    The weights also fade out, as a bisquare's do, to nothing at the reach.
    """
    return student_weights(residuals, tail.freedom, tail.skew, tail.scale, tail.reach)


def fit_student(values: Floats, vector: Floats, tail: Tail, finest: float) -> tuple[Floats, Tail]:
    """Maximum likelihood for the vector and the scale, by reweighted least squares."""
    residuals, spare, scale = values @ vector, max(len(values) - len(vector) + 1, 1), tail.scale
    for _ in range(MOST_STEPS):
        weights = student_weights(-residuals, tail.freedom, tail.skew, scale, tail.reach)
        vector = reweighted(values, vector, residuals, weights)
        before, residuals, former = residuals, values @ vector, scale
        scale = max(math.sqrt((1 + 1 / tail.freedom) * (weights @ residuals**2) / spare), finest)
        if (
            np.abs(before - residuals).sum() / len(values) + abs(scale - former)
            < TOLERANCE * former
        ):
            break
    return vector, tail._replace(scale=scale)
