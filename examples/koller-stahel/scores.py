"""R's fits state their scale and standard error in `details`. Ours are asked for them."""

from typing import Any

import numpy as np
from scipy import stats


def loss(fit: Any, data: Any) -> float:
    return float(fit.coef @ fit.coef)


def sigma(fit: Any, data: Any) -> float:
    return float(fit.details.get("sigma") or fit.scale)


def t_value(fit: Any, data: Any, slope: float = 0.0) -> float:
    standard_error = fit.details.get("se") or fit.intervals().standard_error["x1"]
    return float(abs(fit.coef[0] - slope) / standard_error)


def rejects(fit: Any, data: Any) -> float:
    rows, predictors = data.X.shape
    t = t_value(fit, data)
    return t if np.isnan(t) else float(t > stats.t.ppf(0.975, rows - predictors))
