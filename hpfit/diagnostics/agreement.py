"""Two assays of the same samples: the response is the new one, and the predictor the old."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.diagnostics.assessment import Assessment
from hpfit.errors import InputError
from hpfit.inputs.sample import Sample

# Ranks give an interval for the slope, but too narrow a one for the line's height if the spread
# grows with the level. So their bias takes resamples.
RESAMPLES = 1000

AnyFit = TypeVar("AnyFit", bound=Assessment)


def require_two_assays(sample: Sample) -> None:
    plain = sample.along is None or np.array_equal(sample.along, sample.X[:, 0])
    if not (sample.regression and len(sample.names) == 1 and plain and not sample.encoding.levels):
        raise InputError(
            "To compare two assays, fit a regression of the new one on the old one alone, as it "
            "was read."
        )


def bias_at(fit: Assessment, values: Floats) -> Floats:
    """How much higher the new assay reads, where the old one has these true values."""
    return fit.result.intercept + (fit.result.coef[0] - 1) * values


def counted_from(fit: AnyFit, value: float) -> AnyFit:
    """With that value taken from both assays, which makes its bias the intercept."""
    sample = replace(fit.sample, points=fit.sample.points - value)
    result = replace(fit.result, intercept=float(bias_at(fit, np.array(value))))
    return replace(fit, sample=sample, result=result)
