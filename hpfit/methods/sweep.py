"""Choosing how many rows to trim, by trying several counts k."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.methods.entry import Method
from hpfit.methods.mio.leverage import LEVERAGE_TOLERANCE, leverage_rows


def trim_counts(
    method: Method, X: Floats, most_points: int | None, leverage_tolerance: float | None = None
) -> list[int]:
    """0 to ⌊m/2 − 1⌋, or to the number of leverage rows if only those may go; evenly thinned."""
    most = max(len(X) // 2 - 1, 0)  # The paper's text has "n/2 < k < n", which is a slip.
    if "leverage_tolerance" in method.options:
        tolerance = LEVERAGE_TOLERANCE if leverage_tolerance is None else leverage_tolerance
        most = min(int(leverage_rows(X, tolerance).sum()), len(X) - 1)
    points = min(most + 1, most_points or most + 1)
    return np.linspace(0, most, points).round().astype(int).tolist()


def trimmed_mean_error(errors: Floats) -> float:
    """tMAE: the mean of the smaller half of the errors (Sudermann-Merx and Rebennack 2021)."""
    half = max(len(errors) // 2, 1)
    return float(np.partition(errors, half - 1)[:half].mean())
