"""Whether a fit's intervals hold the effect that it names."""

from typing import Any

import numpy as np

import hpfit
from hpfit.core.arrays import Floats


def with_intervals(X: Floats, y: Floats, seed: int, method: str) -> dict[str, Any]:
    fit = hpfit.fit(X, y, method=method, seed=seed)
    slopes = fit.intervals().iloc[1:]
    details = {"low": slopes["low"], "high": slopes["high"], "names": fit.estimand}
    parts = {"coef": fit.coef, "intercept": fit.intercept, "outliers": fit.outliers}
    return parts | {"details": details}


def _truth(fit: Any, data: Any) -> Floats:
    return getattr(data, fit.details["names"])[1:]


def covered(fit: Any, data: Any) -> float:
    """The percentage of the slopes. A median that is no hyperplane is never covered."""
    truth = _truth(fit, data)
    return 100 * float(np.mean((fit.details["low"] <= truth) & (truth <= fit.details["high"])))


def flagged(fit: Any, data: Any) -> float:
    """The percentage of the clean rows."""
    return 100 * float(fit.outliers[data.inliers].mean())


def width(fit: Any, data: Any) -> float:
    return float(np.exp(np.mean(np.log(fit.details["high"] - fit.details["low"]))))


def squared_error(fit: Any, data: Any) -> float:
    """Of the slopes, in units in which least squares on normal errors has about 1."""
    X, y = data.X[data.inliers], data.y[data.inliers]
    noise = np.var(y - X @ data.mean[1:])
    return float(np.var(X @ (fit.coef - _truth(fit, data))) * len(X) / X.shape[1] / noise)
