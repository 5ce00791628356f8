"""The box-plot rule for leverage points of Sudermann-Merx and Rebennack (2021)."""

import numpy as np

from hpfit.core.arrays import Floats, Mask

LEVERAGE_TOLERANCE = 1.5


def leverage_rows(predictors: Floats, tolerance: float = LEVERAGE_TOLERANCE) -> Mask:
    """The rows with a predictor over `tolerance` interquartile ranges outside its quartiles."""
    lower, upper = np.quantile(predictors, [0.25, 0.75], axis=0)
    reach = tolerance * (upper - lower)
    return np.any((predictors < lower - reach) | (predictors > upper + reach), axis=1)
