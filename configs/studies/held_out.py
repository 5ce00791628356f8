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
    error = np.abs(data.y_test - fit.intercept - data.X_test @ fit.coef).mean()
    return float(error / _references[key])


def _cross_validated(method: str, X: Any, y: Any, folds: Any) -> float:
    errors = []
    for test in (folds == number for number in np.unique(folds)):
        fit = hpfit.fit(X[~test], y[~test], method=method)
        errors.append(np.abs(y[test] - fit.predict(X[test])).mean())
    return float(np.mean(errors))
