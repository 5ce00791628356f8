"""A regression under Student's t."""

import math

from hpfit.answer import Tail
from hpfit.core.arrays import Floats
from hpfit.methods.auto.constants import MOST_STEPS, TOLERANCE
from hpfit.methods.auto.kernels.errors import reweighting_step, student_weights


def tail_weights(tail: Tail, residuals: Floats) -> Floats:
    """The scale is `skew` times larger above zero, and as much smaller below.

    The weights also fade out, as a bisquare's do, to nothing at the reach.
    """
    return student_weights(residuals, tail.freedom, tail.skew, tail.scale, tail.reach)


def fit_student(values: Floats, vector: Floats, tail: Tail, finest: float) -> tuple[Floats, Tail]:
    """Maximum likelihood for the vector and the scale, by reweighted least squares."""
    vector, residuals, scale = vector.copy(), -(values @ vector), tail.scale
    spare = max(len(values) - len(vector) + 1, 1)
    for _ in range(MOST_STEPS):
        weights = student_weights(residuals, tail.freedom, tail.skew, scale, tail.reach)
        squares, moved = reweighting_step(values, weights, vector, residuals)
        before, scale = scale, max(math.sqrt((1 + 1 / tail.freedom) * squares / spare), finest)
        if moved + abs(before - scale) < TOLERANCE * before:
            break
    return vector, tail._replace(scale=scale)
