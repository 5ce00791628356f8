"""A metric: from a fit and its data to a number. Lower is better."""

from typing import Any


def worst_slope(fit: Any, data: Any) -> float:
    """The largest error of any slope."""
    return float(abs(fit.coef - data.coef).max())
