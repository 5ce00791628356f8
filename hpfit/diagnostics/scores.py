"""The equations that a method's last step solves, from which its intervals follow."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri

from hpfit.core.arrays import Floats, Mask
from hpfit.core.bisquare import Bisquare
from hpfit.core.problem import OUTLIER_SCALES
from hpfit.diagnostics.variances import Scores
from hpfit.methods.auto.constants import LEVEL
from hpfit.methods.auto.tails import Student

# These end in an efficient estimate, so their intervals need no refit.
OWN_ESTIMATES = ("auto", "mm")
# Scales, for a numerical derivative.
NUDGE = 1e-4


def own_scores(method: str, details: Mapping[str, Any], residuals: Floats) -> Scores | None:
    """None for a method that ends by rejecting rows."""
    if method == "mm" and details["reach"]:
        weights = Bisquare(details["reach"]).weights
        return _smooth(weights, residuals, np.ones(len(residuals), dtype=bool), details["scale"])
    if method == "auto" and (tail := details.get("tail")):
        law = Student(tail["freedom"], tail["scale"], tail["skew"], tail["reach"])
        return _smooth(law.weights, residuals - tail["mode"], details["robustness"] > 0, law.scale)
    return None


def _smooth(
    weights: Callable[[Floats], Floats], residuals: Floats, rows: Mask, scale: float
) -> Scores:
    def slopes(at: Floats) -> Floats:
        above, below = at + NUDGE * scale, at - NUDGE * scale
        return rows * (weights(above) * above - weights(below) * below) / (2 * NUDGE * scale)

    return Scores(residuals, rows * weights(residuals), slopes)


def rejection_scores(
    method: str, residuals: Floats, kept: Mask, leverages: Floats, scale: float
) -> Scores:
    """Least squares on the kept rows. Those within a scale of the cutoff could have crossed it."""
    cutoff = -float(ndtri(LEVEL / 2)) if method == "auto" else OUTLIER_SCALES
    near = np.abs(np.abs(residuals) - cutoff * scale) < scale
    slopes = kept - (near & (leverages <= leverages[kept].max())) * cutoff / 2
    return Scores(residuals, kept.astype(float), lambda _: slopes)


def level_variance(method: str, details: Mapping[str, Any], residuals: Floats) -> float:
    """What is added where the intercept is a median, by McKean and Schrader's (1984) rule."""
    if method != "auto" or details.get("tail", {}).get("skew", 1) == 1:
        return 0.0
    own = residuals[details["robustness"] > 0]
    reach = min(1 / math.sqrt(len(own)), 0.5)
    return float(np.ptp(np.quantile(own, [0.5 - reach, 0.5 + reach])) / 4) ** 2
