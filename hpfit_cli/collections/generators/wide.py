"""Regressions with more columns than rows. Each size class is a kind of outlier.

A dataset's extras `X_test` and `y_test` hold further clean rows.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState
from scipy.signal import lfilter

from hpfit.core.arrays import Floats
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.hazards import log_uniform

TEST_ROWS = 400


def _shifted(_: RandomState, X: Floats, y: Floats, slopes: Floats, size: float) -> None:
    y += size


def _remote(random: RandomState, X: Floats, y: Floats, slopes: Floats, size: float) -> None:
    """As in Alfons, Croux and Gelper (2013): far out in every column, and off the hyperplane."""
    moved = log_uniform(random, 2, 50)
    X += moved
    y += moved * slopes.sum() + size


def _hidden(_: RandomState, X: Floats, y: Floats, slopes: Floats, size: float) -> None:
    """Out in only the columns that matter."""
    X += size * np.sign(slopes) / (np.abs(slopes).sum() or 1.0)


def _rescaled(_: RandomState, X: Floats, y: Floats, slopes: Floats, size: float) -> None:
    X *= 10


_Fault = Callable[[RandomState, Floats, Floats, Floats, float], None]
WIDE_FAULTS: dict[str, _Fault | None] = {
    "none": None,
    "shifted": _shifted,
    "remote": _remote,
    "hidden": _hidden,
    "rescaled": _rescaled,
}


@dataclass(frozen=True)
class Wide:
    """100 × 1,000 with five slopes, noise of 0.5 and 10% outliers, unless it is `varied`."""

    fault: str
    varied: bool = False

    def shape(self, random: RandomState) -> tuple[int, int]:
        if not self.varied:
            return 100, 1001
        rows = round(log_uniform(random, 20, 150))
        return rows, round(rows * log_uniform(random, 1, 15)) + 1

    def draw(self, random: RandomState) -> Dataset:
        rows, columns = self.shape(random)
        shape, slopes = (rows + TEST_ROWS, columns - 1), np.zeros(columns - 1)
        correlation = random.choice([0, 0.5, 0.9, 0.99] if self.varied else [0, 0.5])
        X = random.standard_normal(shape)
        X[:, 1:] *= np.sqrt(1 - correlation**2)
        X = lfilter([1.0], [1.0, -correlation], X)
        terms = random.choice([0, 1, 3, 10, len(slopes)]) if self.varied else 5
        sizes = random.uniform(0.5, 1.5, terms) * random.choice([-1, 1], terms)
        slopes[random.permutation(len(slopes))[:terms]] = sizes
        noise, share, units = 0.5 * random.standard_normal(len(X)), 0.1, np.ones(len(slopes))
        if self.varied:
            slopes *= log_uniform(random, 0.5, 5) / ((X @ slopes).std() or 1.0)
            noise = 0.4 * random.standard_t(5, len(X)) if random.randint(2) else noise
            share, units = random.uniform(0.05, 0.25), 10 ** random.uniform(-1, 1, len(slopes))
        y = X @ slopes + noise
        size = y.std() * log_uniform(random, 5, 20)
        count = 0
        if fault := WIDE_FAULTS[self.fault]:
            count = round(share * rows)
            fault(random, X[:count], y[:count], slopes, size)
        points, order = np.column_stack([X * units, y]), random.permutation(rows)
        return Dataset(
            points[order],
            order >= count,
            True,
            (slopes / units, 0.0),
            parameters={"fault": self.fault},
            extras={"X_test": points[rows:, :-1], "y_test": y[rows:]},
        )
