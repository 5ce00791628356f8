"""What intervals have in common. A figure that the data do not determine is NaN."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri, stdtrit

from hpfit.core.arrays import Floats
from hpfit.core.order import median
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.core.resolution import ROUNDING_VARIANCE, least_gap_if_tied
from hpfit.diagnostics.intervals.dependence import Dependence
from hpfit.diagnostics.intervals.variances import Joint
from hpfit.inputs.order import Order

LEVEL = 0.95
COLUMNS = ("estimate", "standard_error", "low", "high")


class Memory(NamedTuple):
    """That of a series: the partial autocorrelations of its errors, from lag 1 on."""

    order: Order
    partials: Floats


class Noise(NamedTuple):
    """Errors lie from `below` under `middle` to `above` over it."""

    below: float
    middle: float
    above: float


class Inference(NamedTuple):
    """Figures for the intercept and then the coefficients.

    Attributes:
        figures: A row for each of those terms, with the `COLUMNS`.
        used: How many rows the figures rest on, or with `resampled` how many resamples.
        angle: In a general fit, the true normal lies within this many degrees of the estimate.
        dependence: What the caller said of correlated errors.
        memory: What the figures allow for, if the rows are a series.
        solved: The figures are those of a general fit solved for this column, so they lack it.
    """

    figures: Floats
    level: float
    used: int
    resampled: bool = False
    angle: float | None = None
    dependence: Dependence = Dependence()
    memory: Memory | None = None
    solved: int | None = None


class Estimates(NamedTuple):
    values: Floats
    variances: Floats
    freedoms: Floats


class Uncertainty(Protocol):
    """Of a regression. A sum of its terms is a row: the intercept's factor, then the others'."""

    @property
    def count(self) -> int:
        """The rows that it rests on."""

    def noise(self, level: float) -> Noise:
        """Where that share of the errors lie, in rows of weight 1."""

    def intervals(self, level: float) -> Inference: ...

    def of(self, sums: Floats) -> Estimates: ...

    def jointly(self, sums: Floats) -> tuple[Floats, Joint]: ...


def t_quantile(freedom: Floats | float, level: float) -> Floats:
    share = (1 + level) / 2
    return np.where(np.isinf(freedom), ndtri(share), stdtrit(np.clip(freedom, 1, 1e15), share))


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
