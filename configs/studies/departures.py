"""The code behind figures in docs/papers/departures.md that no table of a paper holds."""

from typing import Any

import numpy as np
from scipy import linalg, stats

import hpfit
from hpfit.methods import METHODS
from hpfit.methods.running import fit_with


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


def ratio_once_turned(fit: Any, data: Any, turn: int) -> float | None:
    """CBgen's R once the rows are turned at random about the true normal."""
    columns = data.X.shape[1]
    random = np.random.default_rng([turn, *data.X.shape])
    within = linalg.null_space(data.coef[np.newaxis])
    turned = within @ stats.ortho_group.rvs(columns - 1, random_state=random)
    points = data.X + data.X @ within @ (turned - within).T
    again = fit_with(METHODS["cb"], points, None, {})
    inliers = points[data.inliers] - points[data.inliers].mean(axis=0)
    if len(inliers) <= columns:  # They then lie in a hyperplane, and R is undefined.
        return None
    squares = np.sort(np.square(points @ again.coef + again.intercept))
    return float(squares[: len(inliers)].sum() / linalg.svdvals(inliers)[-1] ** 2)


def by_gamma(X: Any, y: None, name: str, coverage: float, settings: Any, seed: int) -> Any:
    """A method's general fit. If it tries each response, that of least algebraic γ is kept."""
    fit = fit_with(METHODS[name], X, y, {"coverage": coverage, "seed": seed, **settings})
    if (planes := fit.details.candidates) is None:
        planes = np.array([[*fit.coef, fit.intercept]])
    errors = np.abs(X @ planes[:, :-1].T / planes[:, -1] + 1)
    best = planes[np.sort(errors, axis=0)[int(coverage * len(X)) - 1].argmin()]
    return best[:-1], best[-1]


def at_floor(fit: Any, data: Any) -> float:
    return 100.0 * fit.details["at_floor"]
