"""The metrics behind figures in docs/departures.md that no table of a paper holds."""

from typing import Any

import numpy as np

import hpfit


def gamma_at_truth(fit: Any, data: Any, first_slope: float) -> float:
    """At the true slopes, but for the first."""
    errors = np.abs(data.y - data.X @ np.append(first_slope, data.coef[1:]))
    return float(np.sort(errors)[fit.options["coverage"] - 1])


def ends_flat(fit: Any, data: Any) -> float:
    """100 if the first slope is nearer to 0 than to 1."""
    return 100.0 * (abs(fit.coef[0]) < 0.5)


def step_length(fit: Any, data: Any) -> float:
    """How far a step of Algorithm 2, unstandardised, moves the residual of its row; the median."""
    lengths = np.linalg.norm(np.column_stack([data.X, np.ones(len(data.X))]), axis=1)
    return float(np.median(lengths**2) / lengths.max())


def improved_starts(fit: Any, data: Any) -> float:
    return 100 * fit.details["improved_starts"]


def on_cluster(fit: Any, data: Any) -> float:
    """100 if the centre is nearer to the outliers' than to the inliers'."""
    return 100.0 * (fit.coef.mean() > data.parameters["distance"] / 2)


def on_cluster_and_lower(fit: Any, data: Any) -> float:
    """The same, if its objective is also below that of LTED on the inliers alone."""
    clean = hpfit.locate(data.X[data.inliers], method="lted", coverage=fit.options["coverage"])
    return on_cluster(fit, data) * (fit.objective < clean.objective)
