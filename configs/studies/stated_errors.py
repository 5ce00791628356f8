"""Errors in every coordinate, which each row states."""

from typing import Any

import numpy as np
from numpy.random import Generator

import hpfit

OUTLIER_SHARE = 0.2


def draw(
    rng: Generator, predictors: int, rows: int, scatter: float, faults: str, correlated: bool
) -> dict[str, Any]:
    """Standard normal predictors, whose slopes are 1. Errors are 0.05–0.5 in X and 0.1–1 in y.

    If `correlated`, those of the first predictor and y have a correlation of 0.5–0.99.
    """
    sizes = 10 ** rng.uniform(-1, 0, rows)
    x_errors = np.outer(sizes / 2, np.ones(predictors))
    X = rng.standard_normal((rows, predictors))
    if faults == "none, skewed X":
        X = np.exp(X)
    own, noise = rng.standard_normal(rows), rng.standard_normal(X.shape)
    rho = rng.uniform(0.5, 0.99, rows) if correlated else np.zeros(rows)
    y = X.sum(axis=1) + np.hypot(sizes * np.sqrt(1 - rho**2), scatter) * own
    y += sizes * rho * noise[:, 0]
    X += x_errors * noise
    bad = np.arange(rows) < round(OUTLIER_SHARE * rows) * (not faults.startswith("none"))
    spreads = np.sqrt(scatter**2 + sizes**2 * (1 + predictors / 4 - rho))
    if faults == "vertical":
        y[bad] += rng.uniform(6, 15, bad.sum()) * spreads[bad]
    elif faults == "leverage":
        X[bad, 0] += rng.uniform(8, 12, bad.sum())
    matrices = np.tile(np.eye(predictors + 1), (rows, 1, 1))
    matrices[:, 0, -1] = matrices[:, -1, 0] = rho
    errors = {"x_errors": x_errors, "y_errors": sizes, "correlations": matrices}
    return {"X": X, "y": y, "coef": np.ones(predictors), "inliers": ~bad} | errors


def squared_error(fit: Any, data: Any) -> float:
    return 1000 * float(np.square(fit.coef - data.coef).mean())


def classical_squared_error(fit: Any, data: Any) -> float:
    """That of the least χ² of the clean rows, whatever the fit."""
    X, y, sx, sy = (each[data.inliers] for each in (data.X, data.y, data.x_errors, data.y_errors))
    rho = data.correlations[data.inliers]
    classical = hpfit.fit(X, y, x_errors=sx, y_errors=sy, correlations=rho, method="ols")
    return squared_error(classical, data)


def covered(fit: Any, data: Any) -> float:
    slopes = fit.intervals().iloc[1:]
    holds = (slopes["low"] <= data.coef) & (data.coef <= slopes["high"])
    return 100 * float(np.mean(holds))


def scatter_covered(fit: Any, data: Any) -> float:
    low, high = fit.intervals().attrs["scatter"]
    return 100.0 * (low <= data.parameters["scatter"] <= high)


def mean_slope(fit: Any, data: Any) -> float:
    return float(fit.coef.mean())
