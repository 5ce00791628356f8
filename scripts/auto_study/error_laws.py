"""Efficiency and the coverage of intervals, under errors that are not normal."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

import hpfit
from hpfit.core.arrays import Floats
from scripts.auto_study.fits import Data, coefficients
from scripts.bench.measuring import print_table

DRAWS = 1000
PREDICTORS = 3
SIZES = (30, 200)
# These are slower, and get fewer draws.
OTHER_METHODS, OTHER_DRAWS = ("mm", "fast-lts", "lad"), 400

# From the generator and the first predictor.
LAWS: dict[str, Callable[[Generator, Floats], Floats]] = {
    "Normal": lambda random, x: random.standard_normal(len(x)),
    "t₃": lambda random, x: random.standard_t(3, len(x)),
    "Laplace": lambda random, x: random.laplace(size=len(x)),
    "Lognormal": lambda random, x: random.lognormal(size=len(x)),
    "Cauchy": lambda random, x: random.standard_cauchy(len(x)),
    "Spread exp(x/2)": lambda random, x: np.exp(x / 2) * random.standard_normal(len(x)),
    "Spread 0.2 + abs(x)": lambda random, x: (0.2 + np.abs(x)) * random.standard_normal(len(x)),
}


def draws(law: str, rows: int, half: str) -> list[Data]:
    """Standard normal predictors, whose slopes are all 1."""
    random = np.random.default_rng([half == "reported", rows, list(LAWS).index(law)])
    designs = random.standard_normal((DRAWS, rows, PREDICTORS))
    return [(X, X.sum(axis=1) + LAWS[law](random, X[:, 0])) for X in designs]


def squared_error(method: str, problems: list[Data]) -> float:
    return float(np.nanmean(np.square(np.array(coefficients(method, problems))[:, 1:] - 1)))


def coverage(method: str, problems: list[Data]) -> Floats:
    """For each slope, the share of 95% intervals that hold it."""
    tables = (hpfit.fit(X, y, method=method).intervals().iloc[1:] for X, y in problems)
    return np.mean([(table["low"] <= 1) & (table["high"] >= 1) for table in tables], axis=0)


def _rows(half: str) -> Iterator[list[str]]:
    for rows in SIZES:
        for law in LAWS:
            problems = draws(law, rows, half)
            peer = squared_error("ols" if law == "Normal" else "lmrob", problems)
            others = (coverage(method, problems[:OTHER_DRAWS]) for method in OTHER_METHODS)
            shares = (100 * own for own in (coverage("auto", problems), *others))
            yield [
                *(str(rows), law, f"{squared_error('auto', problems) / peer:.2f}"),
                *(f"{own[0]:.1f}, {own[1:].mean():.1f}" for own in shares),
            ]


def study_error_laws(half: str) -> None:
    title = "Squared error over lmrob's (OLS's if normal); coverage of the first and other slopes"
    print_table(title, ["Rows", "Errors", "Squared error", "auto", *OTHER_METHODS], _rows(half))
