"""Metrics of the rows that a fit flags as outliers."""

from hpfit_cli.metrics.views import Data, MissingError, StoredAnswer


def missed(fit: StoredAnswer, data: Data) -> float:
    """The share of the outliers that are not flagged."""
    if data.inliers.all():
        raise MissingError("the data have no outliers")
    return float((~fit.outliers[~data.inliers]).mean())


def false_flags(fit: StoredAnswer, data: Data) -> float:
    """The share of the inliers that are flagged."""
    if not data.inliers.any():
        raise MissingError("the data have no inliers")
    return float(fit.outliers[data.inliers].mean())
