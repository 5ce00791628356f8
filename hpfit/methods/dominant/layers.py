"""Rounding as a plane meets it: all rows near by lie in thin layers parallel to that plane.

Nothing here looks at columns, so it holds after any rotation. Blurring spreads each layer over the
step that it stands for, after which no layer can pass for a plane.
"""

import numpy as np
from scipy.ndimage import median_filter

from hpfit.core.arrays import Floats

# A step is so many times a layer's scale, and rows may be this share of it off their layer.
LEAST_STEP, SLACK = 8.0, 0.1
# So many steps on each side are looked at, and this share of the rows there must be in layers.
STEPS_SEEN, LEAST_LAYERED = 3.5, 0.8
# Of the usual distance between rows, for each gap. A few layers further apart are true planes.
WIDEST_STEP = 0.02
FEWEST_ROWS = 5


def layer_step(heights: Floats, reach: float) -> float:
    """The step between layers, of which one is within reach of a height of 0; or else 0."""
    distances = np.abs(heights)
    inside, beyond = distances[distances <= reach], distances[distances > reach]
    if min(len(inside), len(beyond)) < FEWEST_ROWS:
        return 0.0
    step = float(np.partition(beyond, 2)[2])  # Two strays may be nearer.
    if step < max(LEAST_STEP * np.sqrt(np.square(inside).mean()), (1 + 4 * SLACK) * reach):
        return 0.0
    near = beyond[beyond < STEPS_SEEN * step] / step
    if len(near) < FEWEST_ROWS or np.mean(np.abs(near - near.round()) < SLACK) < LEAST_LAYERED:
        return 0.0
    gaps = len(np.unique((heights / step).round())) - 1
    return step if step <= WIDEST_STEP * min(gaps, 10) else 0.0


def steps_at(heights: Floats, step: float) -> Floats:
    """Each row's own step, since that of a depth camera grows with the square of the range."""
    order = np.argsort(heights)
    gaps = np.diff(heights[order])
    breaks = gaps > SLACK**2 * step
    sides = np.pad(gaps[breaks], 1, mode="edge")
    nearer = np.minimum(sides[:-1], sides[1:])  # A layer that is missing is no wider step.
    steps = np.empty(len(heights))
    steps[order] = median_filter(nearer, 5, mode="mirror")[np.append(0, np.cumsum(breaks))]
    return steps
