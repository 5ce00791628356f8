"""The simulated data of Vakili and Schmitt, and of Zioutas and others."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState
from scipy.special import chdtri, ndtri

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset

ROWS_A_PARAMETER = 25


def _require(valid: bool, rule: str) -> None:
    if not valid:
        raise InputError(f"{rule}.")


def _is_whole(value: float, least: int) -> bool:
    return value == int(value) and least <= value <= 10**7


@dataclass(frozen=True)
class Contaminated:
    """Section 3.3 of Vakili and Schmitt: standard normal data with θ = 0, and one outlying cluster.

    Attributes:
        spread: The cluster's standard deviation: 1 for a shift, 0.01 for a point mass.
        p: The parameters, the intercept included.
        dx: The nearest outlier's norm in the predictors, in units of √χ²(0.95, p − 1).
        nu: Its distance from the hyperplane, in half-widths of the asymptotic prediction interval.
    """

    spread: float
    p: float
    epsilon: float
    dx: float
    nu: float

    def __post_init__(self) -> None:
        _require(_is_whole(self.p, 2), "p must be a whole number from 2 up")
        _require(0.02 <= self.epsilon < 0.5, "epsilon must be from 0.02 to under 0.5")
        _require(self.dx >= 0 and self.nu >= 0, "dx and nu must not be negative")

    def shape(self, random: RandomState) -> tuple[int, int]:
        return ROWS_A_PARAMETER * int(self.p), int(self.p)

    def draw(self, random: RandomState) -> Dataset:
        rows, columns = self.shape(random)
        points = random.standard_normal((rows, columns))
        cluster = points[: round(self.epsilon * rows)]
        cluster *= self.spread
        radius = self.dx * np.sqrt(chdtri(columns - 1, 0.05))
        reach = radius**2 - np.square(cluster[:, 1:-1]).sum(axis=1)
        if (reach > 0).any():
            cluster[:, 0] += (np.sqrt(reach[reach > 0]) - cluster[reach > 0, 0]).max()
        cluster[:, -1] += self.nu * ndtri(0.975) - cluster[:, -1].min()
        order = random.permutation(rows)
        return Dataset(points[order], order >= len(cluster), True, (np.zeros(columns - 1), 0.0))


@dataclass(frozen=True)
class NormalCloud:
    """Section 6.3 of Zioutas and others. Every column of the inliers has mean `origin`.

    Attributes:
        rho: The correlation between any two columns of the inliers.
        distance, variance: Each column of the outliers has this much more mean, and this variance.
    """

    n: float
    p: float
    epsilon: float
    rho: float
    distance: float
    variance: float
    origin: float

    def __post_init__(self) -> None:
        _require(_is_whole(self.n, 2) and _is_whole(self.p, 1), "n and p must be whole numbers")
        _require(0 <= self.epsilon < 1 and 0 <= self.rho < 1, "epsilon and rho must be in [0, 1)")
        _require(self.variance >= 0, "variance must not be negative")

    def shape(self, random: RandomState) -> tuple[int, int]:
        return int(self.n), int(self.p)

    def draw(self, random: RandomState) -> Dataset:
        rows, columns = self.shape(random)
        points = np.sqrt(1 - self.rho) * random.standard_normal((rows, columns))
        points += np.sqrt(self.rho) * random.standard_normal((rows, 1))
        outliers = round(self.epsilon * rows)
        points[:outliers] = random.normal(
            self.distance, np.sqrt(self.variance), (outliers, columns)
        )
        order = random.permutation(rows)
        return Dataset(
            points[order] + self.origin,
            order >= outliers,
            regression=False,
            location=True,
            true_center=np.full(columns, float(self.origin)),
        )
