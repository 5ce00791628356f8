"""Regressions that are clean but not ideal. Each size class is a kind, and all else is random.

A dataset's extras `mean` and `median` hold the true intercept and slopes of each. One that is no
hyperplane, as the median of counts, is NaN. For a curved surface they are those of the nearest one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState
from scipy.special import erf, gammaincinv, ndtri

from hpfit.core.arrays import Floats, Mask
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.hazards import DESIGNS, log_uniform, random_direction

ROWS, MOST_PREDICTORS, LEAST_ROWS_A_PARAMETER = (40, 1000), 5, 12
GROSS_SHARE = 0.1
# A curved surface's nearest hyperplanes are those of so many rows.
POPULATION = 20_000


class _Drawn(NamedTuple):
    X: Floats
    y: Floats
    mean: Floats
    median: Floats


def _heights(X: Floats, terms: Floats) -> Floats:
    return terms[0] + (X * terms[1:]).sum(axis=1)


def _plane(random: RandomState, X: Floats) -> Floats:
    """Its heights spread from a third to five times as much as noise of size 1."""
    slopes = random_direction(random, X.shape[1])
    slopes *= log_uniform(random, 0.3, 5) / (X * slopes).sum(axis=1).std()
    return np.append(random.uniform(-10, 10), slopes)


def _design(random: RandomState, shape: tuple[int, int]) -> Floats:
    return list(DESIGNS.values())[random.randint(len(DESIGNS))](random, shape)


def _additive(
    random: RandomState, X: Floats, errors: Floats, mean: float = 0.0, median: float = 0.0
) -> _Drawn:
    terms, level = _plane(random, X), np.eye(X.shape[1] + 1)[0]
    return _Drawn(X, _heights(X, terms) + errors, terms + mean * level, terms + median * level)


def _levels(random: RandomState, shape: tuple[int, int]) -> tuple[Floats, Floats]:
    """Treatments, doses or sizes, and a hyperplane that is positive and about 1 high."""
    X = random.uniform(size=shape)
    for column, kind in zip(X.T, random.randint(3, size=shape[1]), strict=True):
        if kind == 1:
            column[:] = random.permutation(len(X)) < random.uniform(0.25, 0.5) * len(X)
        elif kind == 2:
            column[:] = random.lognormal(-0.8, 0.6, len(X))
    terms = np.append(1.0, log_uniform(random, 0.3, 6) * random.dirichlet(np.ones(shape[1])))
    return X, terms / _heights(X, terms).mean()


def _normal(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    return _additive(random, _design(random, shape), random.standard_normal(shape[0]))


def _heavy_tails(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    errors = random.standard_t(random.uniform(3, 6), shape[0])
    errors = random.laplace(size=shape[0]) if random.uniform() < 0.3 else errors
    return _additive(random, _design(random, shape), errors)


def _skewed_errors(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    sign, sigma = random.choice([-1, 1, 1]), random.uniform(0.4, 1.1)
    errors, mean = random.lognormal(0, sigma, shape[0]), math.exp(sigma**2 / 2)
    return _additive(random, _design(random, shape), sign * errors, sign * mean, sign)


def _amounts(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    (X, terms), sigma = _levels(random, shape), random.uniform(0.4, 1.2)
    y = 100 * _heights(X, terms) * random.lognormal(0, sigma, len(X))
    return _Drawn(X, y, 100 * terms * math.exp(sigma**2 / 2), 100 * terms)


def _waiting_times(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    (X, terms), stages = _levels(random, shape), random.choice([1, 1, 2, 4])
    y = _heights(X, terms) * random.gamma(stages, size=len(X))
    return _Drawn(X, y, stages * terms, gammaincinv(stages, 0.5) * terms)


def _amounts_or_nothing(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    (X, terms), sigma = _levels(random, shape), random.uniform(0.4, 0.9)
    spending = random.uniform(0.6, 0.9)
    y = _heights(X, terms) * random.lognormal(0, sigma, len(X))
    y *= random.uniform(size=len(X)) < spending
    median = math.exp(sigma * ndtri(1 - 0.5 / spending))
    return _Drawn(X, y, terms * spending * math.exp(sigma**2 / 2), terms * median)


def _counts(random: RandomState, shape: tuple[int, int], dispersion: float = 0.0) -> _Drawn:
    X, terms = _levels(random, shape)
    rates = _heights(X, terms := terms * log_uniform(random, 0.4, 8))
    rates *= random.gamma(1 / dispersion, dispersion, len(X)) if dispersion else 1.0
    return _Drawn(X, random.poisson(rates).astype(float), terms, terms * np.nan)


def _uneven_counts(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    return _counts(random, shape, random.uniform(0.2, 1))


def _ratings(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    """Yes or no, or a scale of five or seven points."""
    (X, terms), steps = _levels(random, shape), random.choice([1, 4, 6])
    terms *= random.uniform(0.6, 0.98) / _heights(X, terms).max()
    y = random.binomial(steps, _heights(X, terms)).astype(float)
    return _Drawn(X, y, steps * terms, terms * np.nan)


def _repeats(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    rows, distinct = shape[0], round(shape[0] * random.uniform(0.7, 0.85))
    X, y, mean, median = _normal(random, (distinct, shape[1]))
    order = random.permutation(rows) % distinct
    return _Drawn(X[order], y[order], mean, median)


def _series(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    X, memory = _design(random, shape), random.uniform(0.3, 0.8)
    X[:, 0] = np.linspace(0, math.sqrt(12), len(X))
    errors = random.standard_normal(len(X))
    for at in range(1, len(X)):
        errors[at] = memory * errors[at - 1] + math.sqrt(1 - memory**2) * errors[at]
    return _additive(random, X, errors)


def _proportional(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    X = _design(random, shape)
    X[:, 0] = random.lognormal(0, random.uniform(0.5, 1), len(X))
    return _additive(random, X, X[:, 0] / 2 * random.standard_normal(len(X)))


def _fanning(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    X = _design(random, shape)
    X[:, 0] = x = random.standard_normal(len(X))
    spreads = np.exp(random.uniform(0.3, 0.7) * x) if random.uniform() < 0.6 else 0.2 + np.abs(x)
    return _additive(random, X, spreads * random.standard_normal(len(X)))


def _noisy_group(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    X = _design(random, shape)
    X[:, 0] = random.permutation(len(X)) < max(random.uniform(0.08, 0.25) * len(X), 8)
    spreads = np.where(X[:, 0], random.uniform(2, 5), 1.0)
    return _additive(random, X, spreads * random.standard_normal(len(X)))


def _curved(random: RandomState, shape: tuple[int, int]) -> _Drawn:
    """A square of the fitted value, or of each predictor, bends it by about the noise."""
    X = random.lognormal(0, random.uniform(0.3, 0.7), (POPULATION, shape[1]))
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    heights = 2 * (X * random_direction(random, shape[1])).sum(axis=1) * log_uniform(random, 1, 5)
    bend = heights**2 if random.uniform() < 0.5 else (X**2 * random.normal(size=shape[1])).sum(1)
    design = np.column_stack([np.ones(POPULATION), X])
    bend -= design @ np.linalg.lstsq(design, bend, rcond=None)[0]
    heights += bend * log_uniform(random, 0.5, 3) / bend.std()
    median = mean = np.linalg.lstsq(design, heights, rcond=None)[0]
    for _ in range(30):  # Reweighting minimises the expected absolute error.
        gaps = heights - design @ median
        weighted = design.T * (erf(gaps / math.sqrt(2)) / gaps)
        median = np.linalg.solve(weighted @ design, weighted @ heights)
    y = heights[: shape[0]] + random.standard_normal(shape[0])
    return _Drawn(X[: shape[0]], y, mean.round(6), median.round(6))


KINDS: dict[str, Callable[[RandomState, tuple[int, int]], _Drawn]] = {
    "normal": _normal,
    "heavy tails": _heavy_tails,
    "skewed errors": _skewed_errors,
    "amounts": _amounts,
    "waiting times": _waiting_times,
    "amounts or nothing": _amounts_or_nothing,
    "counts": _counts,
    "uneven counts": _uneven_counts,
    "ratings": _ratings,
    "repeats": _repeats,
    "series": _series,
    "proportional errors": _proportional,
    "fanning errors": _fanning,
    "noisy group": _noisy_group,
    "curved": _curved,
}


def _spoil(random: RandomState, drawn: _Drawn, rows: Mask) -> None:
    """Raised or scattered responses, or a wrong unit in the response or a measured predictor."""
    X, y, count = drawn.X, drawn.y, np.count_nonzero(rows)
    sizes = (y - _heights(X, drawn.mean)).std() * log_uniform(random, 8, 50)
    sizes *= random.uniform(1, 1.5, count)
    # Only a predictor that matters, and that is no series' time, can put a row off the hyperplane.
    effects = np.abs(drawn.mean[1:]) * X.std(axis=0) * ((X != 0) & (X != 1)).any(axis=0)
    effects *= (np.diff(X, axis=0) < 0).any(axis=0)
    match random.randint(4 if effects.any() else 3):
        case 0:
            y[rows] += sizes
        case 1:
            y[rows] += sizes * random.choice([-1, 1], count)
        case 2:
            y[rows] = np.where(y[rows], y[rows], 1.0) * 1000
        case 3:
            X[rows, effects.argmax()] *= 100


@dataclass(frozen=True)
class Ordinary:
    """If `spoilt`, a tenth of its rows have gross errors."""

    kind: str
    spoilt: bool = False

    def shape(self, random: RandomState) -> tuple[int, int]:
        rows = round(log_uniform(random, *ROWS))
        if self.kind == "repeats":
            columns = random.randint(4, 13)
            return round(columns * random.uniform(3.5, 7)), columns
        if self.kind == "curved":
            return max(rows, 100), random.randint(3, 11) + 1
        most = min(MOST_PREDICTORS, rows // LEAST_ROWS_A_PARAMETER - 1)
        return rows, random.randint(1, most + 1) + 1

    def draw(self, random: RandomState) -> Dataset:
        rows, columns = self.shape(random)
        drawn = KINDS[self.kind](random, (rows, columns - 1))
        gross = random.permutation(rows) < round(GROSS_SHARE * rows * self.spoilt)
        if self.spoilt:
            _spoil(random, drawn, gross)
        return Dataset(
            np.column_stack([drawn.X, drawn.y]),
            ~gross,
            True,
            (drawn.mean[1:], float(drawn.mean[0])),
            parameters={"kind": self.kind},
            extras={"mean": drawn.mean, "median": drawn.median},
        )
