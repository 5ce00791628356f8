"""A regression under Student's t, for errors that are heavy on both sides."""

import math
from typing import NamedTuple

import numpy as np

from hpfit.answer import Tail
from hpfit.core.arrays import Floats
from hpfit.core.gram import reweighted
from hpfit.methods.auto.constants import *


def tail_weights(tail: Tail, residuals: Floats) -> Floats:
    """From 1 down. They also fade out, as a bisquare's do, to nothing at the reach."""
    fading = np.square(np.maximum(1 - np.square(residuals / tail.reach), 0.0))
    return fading / (1 + np.square(residuals / tail.scale) / tail.freedom)


def fit_student(values: Floats, vector: Floats, tail: Tail, least_scale: float) -> tuple[Floats, Tail]:
    """Maximum likelihood for the vector and the scale, by reweighted least squares."""
    residuals, spare = values @ vector, max(len(values) - len(vector) + 1, 1)
    for _ in range(MOST_STEPS):
        weights = tail_weights(tail, residuals)
        vector = reweighted(values, vector, residuals, weights)
        before, residuals, scale = residuals, values @ vector, tail.scale
        variance = (1 + 1 / tail.freedom) * weights @ residuals**2 / spare
        tail = tail._replace(scale=max(math.sqrt(variance), least_scale))
        if np.abs(before - residuals).mean() + abs(scale - tail.scale) < TOLERANCE * scale:
            break
    return vector, tail
