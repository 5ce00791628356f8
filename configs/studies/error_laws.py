"""Errors that are not normal, and what they do to the slopes and their intervals."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from hpfit.core.arrays import Floats

# From the random stream and the first predictor.
LAWS: dict[str, Callable[[Generator, Floats], Floats]] = {
    "normal": lambda rng, x: rng.standard_normal(len(x)),
    "t3": lambda rng, x: rng.standard_t(3, len(x)),
    "Laplace": lambda rng, x: rng.laplace(size=len(x)),
    "lognormal": lambda rng, x: rng.lognormal(size=len(x)),
    "Cauchy": lambda rng, x: rng.standard_cauchy(len(x)),
    "spread exp(x/2)": lambda rng, x: np.exp(x / 2) * rng.standard_normal(len(x)),
    "spread 0.2 + abs(x)": lambda rng, x: (0.2 + np.abs(x)) * rng.standard_normal(len(x)),
}


def draw(rng: Generator, rows: int, law: str) -> dict[str, Floats]:
    """Three standard normal predictors, whose slopes are all 1."""
    X = rng.standard_normal((rows, 3))
    return {"X": X, "y": X.sum(axis=1) + LAWS[law](rng, X[:, 0]), "coef": np.ones(3)}


def squared_error(fit: Any, data: Any) -> float:
    return float(np.square(fit.coef - data.coef).mean())


def covered(fit: Any, data: Any, slopes: list[int]) -> float:
    """The percentage of these slopes, numbered from 0, that lie in their intervals."""
    table = fit.intervals().iloc[1:]
    holds = (table["low"] <= data.coef) & (data.coef <= table["high"])
    return 100 * float(holds.iloc[slopes].mean())
