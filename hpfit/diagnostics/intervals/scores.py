"""The equations that a method's last step solves, from which its intervals follow."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtri

from hpfit.answer import Details
from hpfit.core.arrays import Floats, Mask
from hpfit.core.bisquare import Bisquare
from hpfit.core.problem import OUTLIER_SCALES
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.variances import Scores
from hpfit.methods.auto.constants import GROSS

# Scales, for a numerical derivative.
NUDGE = 1e-4
# The weight of one doubtful row. Several share its square, since many are no accident. Tuned.
DOUBT = 0.5


def smooth_scores(details: Details, residuals: Floats) -> Scores | None:
    """None for a method that ends by rejecting rows."""
    if details.reach and details.scale:
        weights = Bisquare(details.reach).weights
        return _smooth(weights, residuals, np.ones(len(residuals), dtype=bool), details.scale)
    if (tail := details.tail) and details.robustness is not None:
        from hpfit.methods.auto.tails import tail_weights  # It loads kernels.

        weights = partial(tail_weights, tail)
        return _smooth(weights, residuals - tail.mode, details.robustness > 0, tail.scale)
    return None


def _smooth(
    weights: Callable[[Floats], Floats], residuals: Floats, rows: Mask, scale: float
) -> Scores:
    def slopes(at: Floats) -> Floats:
        above, below = at + NUDGE * scale, at - NUDGE * scale
        return rows * (weights(above) * above - weights(below) * below) / (2 * NUDGE * scale)

    return Scores(residuals, rows * weights(residuals), slopes)


def rejection_scores(fit: Assessment, residuals: Floats, leverages: Floats, scale: float) -> Scores:
    """Least squares on the kept rows. Those within a scale of the cutoff could have crossed it.

    A few rejected rows that are not plainly gross may show a wider spread than the others do.
    """
    level, kept = fit.offers.rejection_level, fit.kept
    if fit.is_ols:
        return Scores(residuals, np.ones(len(kept)), np.ones_like)
    if fit.details.shape or fit.details.curved:
        return Scores(residuals, kept.astype(float), lambda _: kept.astype(float))
    cutoff = OUTLIER_SCALES if level is None else -float(ndtri(level / 2))
    near = np.abs(np.abs(residuals) - cutoff * scale) < scale
    slopes = kept - (near & (leverages <= leverages[kept].max())) * cutoff / 2
    doubtful = ~kept & (np.abs(residuals) < GROSS * scale) & (leverages < 1)
    doubt = doubtful * (DOUBT / math.sqrt(np.count_nonzero(doubtful) or 1))
    return Scores(residuals, kept + doubt, lambda _: slopes)


def level_variance(details: Details, residuals: Floats) -> float:
    """What is added where the intercept is a median."""
    if details.tail is None or details.tail.skew == 1 or details.robustness is None:
        return 0.0
    return median_variance(residuals[details.robustness > 0])


def median_variance(values: Floats) -> float:
    """By McKean and Schrader's (1984) rule."""
    reach = min(1 / math.sqrt(len(values)), 0.5)
    return float(np.ptp(np.quantile(values, [0.5 - reach, 0.5 + reach])) / 4) ** 2
