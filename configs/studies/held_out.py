"""The test error of a fold, on a scale that lets tables be averaged."""

from typing import Any

import numpy as np

import hpfit

_references: dict[bytes, float] = {}


def relative_error(fit: Any, data: Any) -> float:
    """Over the table's cross-validated error by OLS or LAD, whichever is less, on unspoilt rows."""
    X, y, folds = data.X_all, data.y_all, data.folds
    if (key := X.tobytes() + y.tobytes() + folds.tobytes()) not in _references:
        _references[key] = min(_cross_validated(method, X, y, folds) for method in ("ols", "lad"))
    return _error(fit, data.X_test, data.y_test) / _references[key]


def _error(fit: Any, X: Any, y: Any) -> float:
    """Not by `predict`, which gives NaN for a level that the training rows lack."""
    return float(np.abs(y - fit.intercept - X @ fit.coef).mean())


def _cross_validated(method: str, X: Any, y: Any, folds: Any) -> float:
    errors = []
    for test in (folds == number for number in np.unique(folds)):
        fit = hpfit.fit(X[~test], y[~test], method=method)
        errors.append(_error(fit, X[test], y[test]))
    return float(np.mean(errors))
