"""A few points on a line: one gross error should be found, and no good row flagged."""

from typing import Any

import numpy as np

NOISE = 0.1


def line(rng: np.random.Generator, rows: int, error: float = 0, step: float = 0) -> dict[str, Any]:
    """The size of one row's `error`, and the `step` to which y is rounded, are in deviations."""
    x, wrong = np.arange(rows), np.arange(rows) == rng.integers(rows)
    y = rng.uniform() + rng.uniform(1, 3) * x + NOISE * rng.standard_normal(rows)
    y += wrong * error * NOISE * rng.choice([-1, 1])
    if step:
        y = np.round(y / (step * NOISE)) * step * NOISE
    return {"X": x, "y": y, "inliers": ~(wrong & bool(error))}


def flagged(fit: Any, data: Any) -> float:
    """100 if the wrong row is flagged; or in a clean set, if any is."""
    return 100.0 * fit.outliers[~data.inliers | data.inliers.all()].any()
