"""A method: from X, y and the config's options to a hyperplane."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def fit(X: NDArray[np.float64], y: NDArray[np.float64], keep: float = 0.7) -> dict[str, Any]:
    """Least squares on the share of the rows that lie nearest to the median."""
    points = np.column_stack([X, y])
    offsets = np.abs(points - np.median(points, axis=0))
    distances = np.linalg.norm(offsets / np.median(offsets, axis=0), axis=1)
    kept = distances <= np.quantile(distances, keep)
    design = np.column_stack([np.ones(len(X)), X])
    beta = np.linalg.lstsq(design[kept], y[kept], rcond=None)[0]
    # Only coef and intercept are needed.
    return {
        "coef": beta[1:],
        "intercept": beta[0],
        "outliers": ~kept,
        "details": {"kept": kept.sum()},
    }
