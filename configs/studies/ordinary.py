"""Whether a fit's intervals hold the effect that it names."""

from typing import Any

import numpy as np

from hpfit.core.arrays import Floats


def _truth(fit: Any, data: Any) -> Floats:
    return getattr(data, fit.estimand)[1:]


def covered(fit: Any, data: Any) -> float:
    """The percentage of the slopes. A median that is no hyperplane is never covered."""
    truth, slopes = _truth(fit, data), fit.intervals().iloc[1:]
    return 100 * float(np.mean((slopes["low"] <= truth) & (truth <= slopes["high"])))


def flagged(fit: Any, data: Any) -> float:
    """The percentage of the clean rows."""
    return 100 * float(fit.outliers[data.inliers].mean())


def width(fit: Any, data: Any) -> float:
    slopes = fit.intervals().iloc[1:]
    return float(np.exp(np.mean(np.log((slopes["high"] - slopes["low"]).to_numpy()))))


def squared_error(fit: Any, data: Any) -> float:
    """Of the slopes, in units in which least squares on normal errors has about 1."""
    X, y = data.X[data.inliers], data.y[data.inliers]
    noise = np.var(y - X @ data.mean[1:])
    return float(np.var(X @ (fit.coef - _truth(fit, data))) * len(X) / X.shape[1] / noise)
