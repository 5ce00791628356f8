"""The linear program of LP-LTAD, which trims a row by shrinking it to the origin:

    minimise Σᵢ ‖wᵢxᵢ − m‖₁  subject to  Σw = h, 0 ≤ w ≤ 1.

Both solvers return w and m.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.core.order import median, medians_in_place, smallest
from hpfit.errors import NoFitError
from hpfit.methods.location.kernels import add_shrunk_slopes

STEPS = 300
# Steps shrink geometrically between these multiples of the mean error, along averaged slopes.
FIRST_STEP, LAST_STEP = 2.0, 2e-3
MOMENTUM = 0.9
BLOCK_VALUES = 1 << 14


def by_highs(points: Floats, count: int, integral: bool = False) -> tuple[Floats, Floats]:
    """Program (6) of the paper, or with `integral` weights its mixed-integer program (5)."""
    rows, columns = points.shape
    unit = np.abs(points).mean() or 1.0
    cells = np.arange(points.size)
    # wᵢxᵢⱼ − mⱼ = above − below, for each cell.
    shrunk = sparse.coo_array((points.ravel() / unit, (cells, cells // columns)))
    centre = sparse.coo_array((-np.ones(points.size), (cells, cells % columns)))
    identity = sparse.eye_array(points.size)
    matrix = sparse.block_array(
        [[shrunk, centre, -identity, identity], [np.ones((1, rows)), None, None, None]]
    )
    sides = np.append(np.zeros(points.size), count)
    sizes = [rows, columns, 2 * points.size]
    result = milp(
        np.repeat([0.0, 0.0, 1.0], sizes),
        integrality=np.repeat([integral, 0, 0], sizes),
        bounds=Bounds(np.repeat([0, -np.inf, 0], sizes), np.repeat([1, np.inf, np.inf], sizes)),
        constraints=LinearConstraint(matrix, sides, sides),
        options={"mip_rel_gap": 0},
    )
    if result.x is None:
        raise NoFitError(f"HiGHS failed: {result.message}. Try the solver subgradient.")
    weights = result.x[:rows]
    return weights, medians_in_place(points.T * weights)


def by_subgradient(
    points: Floats, count: int, deadline: Deadline, steps: int = STEPS
) -> tuple[Floats, Floats]:
    """The projected subgradient method of the paper's section 5.

    Unlike the paper's, it takes the better of two starts; it projects exactly, since Σw = h and
    then the box would leave the feasible set; and its steps shrink, since a fixed one does not
    converge.
    """
    columns, sizes = np.ascontiguousarray(points.T), np.abs(points).sum(axis=1)
    # Far from the origin the weights are nearly even; near it they pick the nearest rows.
    starts = (np.full(len(points), count / len(points)), smallest(sizes, count).astype(float))
    least, slope, best = min(
        ((*_value_and_slope(columns, each), each) for each in starts), key=lambda found: found[0]
    )
    if not sizes.any():
        return best, medians_in_place(columns * best)

    # A far row's weight moves it further, so it takes smaller steps.
    typical = median(sizes[sizes > 0])
    rates = (typical / np.maximum(sizes, 0.05 * typical)) ** 2
    unit = least / len(points) * np.sqrt(len(columns)) / typical**2
    weights, direction = best, np.zeros(len(points))
    for length in np.geomspace(FIRST_STEP, LAST_STEP, steps):
        if deadline.reached():
            break
        direction += (1 - MOMENTUM) * (slope - direction)
        weights = project(weights - length * unit * rates * direction, count, rates)
        value, slope = _value_and_slope(columns, weights)
        if value < least:
            least, best = value, weights
    return best, medians_in_place(columns * best)


def project(values: Floats, count: int, rates: Floats) -> Floats:
    """The nearest point with entries in [0, 1] that sum to `count`: values − τ × rates, clipped.

    Each squared difference is divided by its rate.
    """
    corners = np.concatenate([(values - 1) / rates, values / rates])
    order = np.argsort(corners)
    corners = corners[order]
    # As τ rises, the sum falls at the total rate of the entries that are strictly inside.
    falling = np.maximum(np.cumsum(np.concatenate([rates, -rates])[order])[:-1], 0)
    shortfalls = np.concatenate([[0], np.cumsum(falling * np.diff(corners))])
    return np.clip(values - rates * np.interp(len(values) - count, shortfalls, corners), 0, 1)


def _value_and_slope(columns: Floats, weights: Floats) -> tuple[float, Floats]:
    # The nudge ranks the rows of zero weight as a small weight would, so their slopes are real.
    nudged = weights + 1e-12
    value, slope = 0.0, np.zeros(len(weights))
    size = max(1, BLOCK_VALUES // len(weights))
    for first in range(0, len(columns), size):
        block = columns[first : first + size]
        value += add_shrunk_slopes(block, nudged, medians_in_place(block * nudged), slope)
    return value, slope
