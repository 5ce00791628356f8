"""What intervals have in common. A figure that the data do not determine is NaN."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import median
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.core.resolution import ROUNDING_VARIANCE, least_gap_if_tied
from hpfit.inputs.collinearity import dependencies

LEVEL = 0.95
COLUMNS = ("estimate", "standard_error", "low", "high")


class Inference(NamedTuple):
    """Figures for the intercept and then the coefficients.

    Attributes:
        figures: A row for each of those terms, with the `COLUMNS`.
        used: How many rows the figures rest on, or with `resampled` how many resamples.
        angle: In a general fit, the true normal lies within this many degrees of the estimate.
    """

    figures: Floats
    level: float
    used: int
    resampled: bool = False
    angle: float | None = None


def t_quantile(freedom: Floats | float, level: float) -> Floats:
    return stdtrit(np.maximum(freedom, 1), (1 + level) / 2)


def about(estimates: Floats, errors: Floats, freedom: Floats | float, level: float) -> Floats:
    """The figures of Student's intervals. Their ends are never the same number."""
    reach = np.maximum(t_quantile(freedom, level) * errors, np.spacing(np.abs(estimates)))
    return np.column_stack([estimates, errors, estimates - reach, estimates + reach])


def finest_scale(problem: Problem, plane: Hyperplane) -> float:
    """Errors below the data's resolution, or their last digit, would not show."""
    last_digit = ROUNDING * (median(problem.magnitudes(plane)) or 1.0)
    step = problem.step(plane.normal)
    if problem.regression and not step:
        step = least_gap_if_tied(problem.points[:, -1])
    return max(step * math.sqrt(ROUNDING_VARIANCE), last_digit)


def within_unit_length(figures: Floats, angle: float) -> Floats:
    """A normal's entries end at ±1, and reach that if the axis itself is within the angle."""
    entries = figures[1:]
    np.clip(entries[:, 2:], -1.0, 1.0, out=entries[:, 2:])
    near = math.cos(math.radians(angle))
    entries[entries[:, 0] >= near, 3] = 1.0
    entries[entries[:, 0] <= -near, 2] = -1.0
    return figures


def estimable(predictors: Floats, intercept: bool) -> tuple[Indices, Mask]:
    """The predictors to fit on these rows, and the terms that then keep their meaning."""
    found = dependencies(predictors, intercept) if len(predictors) else {}
    known = np.ones(predictors.shape[1] + 1, dtype=bool)
    for column, others in found.items():
        known[np.array([column, *others]) + 1] = False
        known[0] &= not predictors[:, column].any()
    return np.setdiff1d(np.arange(predictors.shape[1]), list(found)), known
