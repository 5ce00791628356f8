"""Regressions whose wild cells are scattered over all predictors, so that few rows are clean."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset


@dataclass(frozen=True)
class ScatteredCells:
    """`n` rows of `p` standard normal predictors, each with a slope of 1.

    Its extras are the mask `bad_cells`, `X_unspoilt`, and the predictors' `covariance`.

    Attributes:
        epsilon, distance: Each cell is so much too high, with this chance.
        rho: The correlation of neighbouring predictors. That of others is a power of it.
        noise: The errors' standard deviation.
    """

    n: float
    p: float
    epsilon: float
    distance: float
    rho: float
    noise: float

    def __post_init__(self) -> None:
        if not all(float(each).is_integer() and each >= 1 for each in (self.n, self.p)):
            raise InputError("n and p must be whole numbers.")
        if not (0 <= self.epsilon < 1 and 0 <= self.rho < 1 and self.noise >= 0):
            raise InputError("epsilon and rho must be in [0, 1), and noise must not be negative.")

    def shape(self, random: RandomState) -> tuple[int, int]:
        return int(self.n), int(self.p) + 1

    def draw(self, random: RandomState) -> Dataset:
        X, places = random.standard_normal((int(self.n), int(self.p))), np.arange(int(self.p))
        for at in places[1:]:
            X[:, at] = self.rho * X[:, at - 1] + math.sqrt(1 - self.rho**2) * X[:, at]
        y = X.sum(axis=1) + self.noise * random.standard_normal(len(X))
        wild = random.uniform(size=X.shape) < self.epsilon
        covariance = self.rho ** np.abs(np.subtract.outer(places, places))
        return Dataset(
            np.column_stack([X + self.distance * wild, y]),
            wild.sum(axis=1) == 0,
            True,
            (np.ones(len(places)), 0.0),
            extras={"bad_cells": wild, "X_unspoilt": X, "covariance": covariance},
        )
