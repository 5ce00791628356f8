"""The step to which a column was rounded. No scale can be much below it."""

import math

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.kernels.grid import grid_step

SAMPLE_ROWS = 1000
# The variance of a rounding error, in squared steps (Sheppard 1897).
ROUNDING_VARIANCE = 1 / 12


def step_of(values: Floats) -> float:
    """The step of the grid on which the values lie, or 0 if there is none."""
    ascending = np.sort(_sample(values))
    if not np.count_nonzero(ascending[1:] == ascending[:-1]):
        return _grid(ascending)
    distinct, counts = np.unique(ascending, return_counts=True)
    # Outliers need not be on the grid, and coarse rounding repeats the other values.
    if 2 * counts[counts > 1].sum() > len(ascending) and (step := _grid(distinct[counts > 1])):
        return step
    return _grid(distinct)


def _grid(ascending: Floats) -> float:
    if len(ascending) < 2:
        return 0.0
    if len(ascending) == 2:
        # Any two values make a grid. 20 and 21 look rounded, but 5 and 100 do not.
        gap = float(ascending[1] - ascending[0])
        multiple = float(ascending[0]) / gap
        return gap if gap <= 1 + 1e-9 and abs(multiple - round(multiple)) < 1e-6 else 0.0
    return float(grid_step(ascending))


def least_gap_if_tied(values: Floats) -> float:
    """For values that are mostly one number and on no grid, the least difference."""
    distinct, counts = np.unique(_sample(values), return_counts=True)
    tied = len(distinct) > 2 and 2 * counts.max() > counts.sum()
    return float(np.diff(distinct).min()) if tied else 0.0


def _sample(values: Floats) -> Floats:
    return values[:: -(-len(values) // SAMPLE_ROWS)]


def steps_of(points: Floats) -> Floats:
    """Each column's step; or all 0, as soon as one column has none."""
    steps = np.zeros(points.shape[1])
    for at in range(len(steps)):
        if not (step := step_of(points[:, at])):
            return np.zeros(len(steps))
        steps[at] = step
    return steps


def step_across(normal: Floats, steps: Floats) -> float:
    """The step of distances along a unit normal. Fine columns rule: a coarse one may be exact."""
    finest = float(steps.min())
    return finest and finest / (float(np.linalg.norm(normal * (finest / steps))) or math.inf)


def explained_by_rounding(errors: Floats, step: float) -> bool:
    """Whether the errors within one step are rounding, and not an exact fit's nearest outliers.

    They are outliers if they are too few for rounding, and more rows lie further off.
    """
    exact, near = (
        int(np.count_nonzero(errors == 0)),
        int(np.count_nonzero(within_step(errors, step))),
    )
    return exact < len(errors) and near - exact >= min(ROUNDING_VARIANCE * near, len(errors) - near)


def within_step(errors: Floats, step: float) -> Mask:
    return errors <= step * (1 + 1e-6)
