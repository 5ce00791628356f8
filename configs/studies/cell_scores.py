"""Measures of fits to tables with wild or missing cells, and tables with a weak signal."""

from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit_cli.collections.generators.hazards import DESIGNS, log_uniform, random_direction

# Standard errors.
FAR_OFF = 4


def _excess(coef: Floats, intercept: float, data: Any) -> float:
    """What the fit adds to the squared error of predicting a new row that is unspoilt."""
    errors = coef - data.coef
    return float(errors @ data.covariance @ errors + (intercept - data.intercept) ** 2)


def excess(fit: Any, data: Any) -> float:
    return _excess(fit.coef, fit.intercept, data)


def unspoilt_excess(fit: Any, data: Any) -> float:
    """That of least squares on the same rows before they were spoilt."""
    design = np.column_stack([data.X_unspoilt, np.ones(len(data.y))])
    terms = np.linalg.lstsq(design, data.y, rcond=None)[0]
    return _excess(terms[:-1], terms[-1], data)


def excess_ratio(fits: Any) -> float:
    return float(fits.excess.mean() / fits.unspoilt_excess.mean())


def covered(fit: Any, data: Any) -> float:
    """The percentage of the coefficients, with the intercept."""
    truth, terms = np.append(data.intercept, data.coef), fit.intervals()
    return 100 * float(np.mean((terms["low"] <= truth) & (truth <= terms["high"])))


def found(fit: Any, data: Any) -> float:
    """The percentage of the wild cells."""
    if not data.bad_cells.any():
        raise ValueError("no cell is wild")
    return 100 * float(fit.bad_cells[data.bad_cells].mean())


def falsely_named(fit: Any, data: Any) -> float:
    return float(np.count_nonzero(fit.bad_cells & ~data.bad_cells))


def far_off(fit: Any, data: Any) -> float:
    """100 if the slope of the spoilt predictor is, by its own standard error."""
    error = fit.details.get("standard_errors")
    error = fit.intervals()["standard_error"].to_numpy() if error is None else error
    return 100.0 * bool(abs(fit.coef[0] - data.coef[0]) > FAR_OFF * error[1])


def weak_signal(rng: np.random.Generator, fault: str) -> dict[str, Any]:
    """The signal is at most the noise. 1 to 20% of the first predictor are a code, or rescaled."""
    random = np.random.RandomState(rng.bit_generator)
    rows = round(log_uniform(random, 40, 1000))
    shape = rows, random.randint(1, min(rows // 10, 8) + 1)
    X = list(DESIGNS.values())[random.randint(len(DESIGNS))](random, shape)
    X[:, 0] += random.choice([0, 3, 10])
    coef = random_direction(random, shape[1])
    coef *= log_uniform(random, 0.2, 1) / (X * coef).sum(axis=1).std()
    y = (X * coef).sum(axis=1) + random.standard_normal(rows)
    spoilt = random.permutation(rows) < random.uniform(0.01, 0.2) * rows
    kind, size = fault.split()
    X[spoilt, 0] = float(size) * (X[spoilt, 0] if kind == "times" else 1)
    return {"X": X, "y": y, "coef": coef, "inliers": ~spoilt}
