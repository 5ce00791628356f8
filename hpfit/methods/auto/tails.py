"""A regression under Student's t."""

import math

import numpy as np

from hpfit.answer import Tail
from hpfit.core.arrays import Floats
from hpfit.core.gram import reweighted
from hpfit.methods.auto.constants import MOST_STEPS, TOLERANCE


def tail_weights(tail: Tail, residuals: Floats) -> Floats:
    """The scale is `skew` times larger above zero, and as much smaller below.

    The weights also fade out, as a bisquare's do, to nothing at the reach.
    """
    sides = 1.0 if tail.skew == 1 else np.where(residuals > 0, tail.skew, 1 / tail.skew)
    fading = np.square(np.maximum(1 - np.square(residuals / tail.reach), 0.0))
    return fading / (sides**2 + np.square(residuals / tail.scale) / tail.freedom)


def fit_student(values: Floats, vector: Floats, tail: Tail, finest: float) -> tuple[Floats, Tail]:
    """Maximum likelihood for the vector and the scale, by reweighted least squares."""
    residuals, spare = values @ vector, max(len(values) - len(vector) + 1, 1)
    for _ in range(MOST_STEPS):
        weights = tail_weights(tail, -residuals)
        vector = reweighted(values, vector, residuals, weights)
        before, residuals, scale = residuals, values @ vector, tail.scale
        variance = (1 + 1 / tail.freedom) * weights @ residuals**2 / spare
        tail = tail._replace(scale=max(math.sqrt(variance), finest))
        if np.abs(before - residuals).mean() + abs(scale - tail.scale) < TOLERANCE * scale:
            break
    return vector, tail
