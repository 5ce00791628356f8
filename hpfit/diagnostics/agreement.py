"""Two assays of the same samples: the response is the new one, and the predictor the old."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.diagnostics.intervals.bands import Band
from hpfit.errors import InputError
from hpfit.inputs.sample import Sample


def require_two_assays(sample: Sample) -> None:
    plain = sample.along is None or np.array_equal(sample.along, sample.X[:, 0])
    if not (sample.regression and len(sample.names) == 1 and plain and not sample.encoding.levels):
        raise InputError(
            "To compare two assays, fit a regression of the new one on the old one alone, as it "
            "was read."
        )


def bias_at(band: Band, values: Floats) -> dict[str, Floats]:
    """How much higher the new assay reads, where the old one has these true values."""
    line = band.fit.result
    bias = line.intercept + (line.coef[0] - 1) * values
    low, high = band.edges(values[:, np.newaxis], None)
    return {"bias": bias, "low": bias + low, "high": bias + high}
