"""Metrics of how far rows lie from a fit."""

import numpy as np

from hpfit.core.order import trimmed_squares
from hpfit_cli.metrics.views import Data, MissingError, StoredAnswer


def trimmed_ratio(fit: StoredAnswer, data: Data) -> float:
    """R: the m_in smallest squared errors, over those of least squares on the inliers."""
    return _over_the_least(float(trimmed_squares(fit.errors, data.inlier_count)), data)


def inlier_error(fit: StoredAnswer, data: Data) -> float:
    """The inliers' squared errors, over those of least squares on them alone."""
    return _over_the_least(data.inlier_squares(fit.errors), data)


def _over_the_least(squares: float, data: Data) -> float:
    _, least, zero = data.error_bounds
    if (squares <= zero) != (least <= zero):
        raise MissingError("only one of the fit's error and the least possible is zero")
    return squares / least if least > zero else 1.0


def held_out_error(fit: StoredAnswer, data: Data) -> float:
    """The mean absolute error on the test rows, or in a general fit their mean distance."""
    X = np.asarray(data.X_test, dtype=float).reshape(-1, len(fit.coef))
    if not len(X):
        raise MissingError("the fold has no inlier to test on")
    response = 0.0 if data.y is None else np.ravel(data.y_test)
    return float(np.abs(fit.intercept + X @ fit.coef - response).mean())
