"""General fits whose inliers are hardly more than their columns."""

from typing import Any

from hpfit_cli.metrics.errors import inlier_error


def error_if_spare(fit: Any, data: Any) -> float:
    if data.inliers.sum() <= data.X.shape[1]:
        raise ValueError("no inlier is to spare, so any hyperplane through as many rows is as good")
    return inlier_error(fit, data)
