"""Size classes of contaminated regression data. All slopes are 1, and `columns` counts y too."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import RandomState

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.dataset import Dataset

SHIFT = 1000.0


@dataclass(frozen=True)
class BertsimasMazumder:
    """Bertsimas and Mazumder (2014), section 5.1.

    Type A shifts the first predictor of every outlier. Type B shifts it for half of them, rounded
    down, and the response for the rest. They write N(0, 100) and N(0, 10) for the predictors and
    the noise. Brooks and Chinneck take those for standard deviations; their own are `variances`.
    """

    rows: int
    columns: int
    outlier_percent: int
    contamination: Literal["A", "B"]
    variances: bool = False

    def shape(self, random: RandomState) -> tuple[int, int]:
        return self.rows, self.columns

    def draw(self, random: RandomState) -> Dataset:
        spread, noise = np.sqrt([100, 10]) if self.variances else (100, 10)
        points = _clean_points(random, self.rows, self.columns, spread, noise, intercept=0)
        outliers = _random_rows(random, self.rows, self.outlier_percent)
        shift(points, outliers, self.contamination)
        return labelled(points, outliers, intercept=0.0)


class SmallBertsimasMazumder:
    """Type B with 40% outliers, 25 to 60 rows and 3 to 10 predictors."""

    def shape(self, random: RandomState) -> tuple[int, int]:
        return int(random.randint(25, 61)), int(random.randint(3, 11)) + 1

    def draw(self, random: RandomState) -> Dataset:
        return BertsimasMazumder(*self.shape(random), 40, "B").draw(random)


@dataclass(frozen=True)
class RousseeuwVanDriessen:
    """Rousseeuw and Van Driessen (2006): bad leverage points along the first predictor."""

    rows: int
    columns: int
    outlier_percent: int

    def shape(self, random: RandomState) -> tuple[int, int]:
        return self.rows, self.columns

    def draw(self, random: RandomState) -> Dataset:
        points = _clean_points(random, self.rows, self.columns, spread=10, noise=1, intercept=-1)
        outliers = _random_rows(random, self.rows, self.outlier_percent)
        points[outliers, 0] += random.normal(100, 10, len(outliers))
        return labelled(points, outliers, intercept=-1.0)


@dataclass(frozen=True)
class RareLevels:
    """Four normal predictors, and a factor of seven levels of which four have 2% of the rows each.

    Outliers have 30 added to the response, where the noise has a deviation of 1. Every level gets
    its share of them, since no method could tell which half of a level is the good one.
    """

    rows: int
    outlier_percent: int
    LEVEL_SHARES = (0.42, 0.3, 0.2, 0.02, 0.02, 0.02, 0.02)

    def shape(self, random: RandomState) -> tuple[int, int]:
        return self.rows, 4 + len(self.LEVEL_SHARES)

    def draw(self, random: RandomState) -> Dataset:
        index = np.arange(self.rows)
        levels = np.searchsorted(np.cumsum(self.LEVEL_SHARES), (index + 0.5) / self.rows)
        dummies = levels[:, np.newaxis] == np.arange(1, len(self.LEVEL_SHARES))
        predictors = np.column_stack([random.standard_normal((self.rows, 4)), dummies])
        outlying = np.diff(np.arange(self.rows + 1) * self.outlier_percent // 100) > 0
        response = predictors.sum(axis=1) + random.standard_normal(self.rows) + 30 * outlying
        order = random.permutation(self.rows)
        points = np.column_stack([predictors, response])[order]
        return labelled(points, np.flatnonzero(outlying[order]), intercept=0.0)


class ContaminatedNox:
    """The NOx emissions data with type B contamination of 1% of the rows."""

    COLUMNS = ("sqrtWS", "julday", "LNOxEm", "LNOx")

    def shape(self, random: RandomState) -> tuple[int, int]:
        return len(self.clean_points()), len(self.COLUMNS)

    def draw(self, random: RandomState) -> Dataset:
        return self.contaminated(_random_rows(random, len(self.clean_points()), percent=1))

    def contaminated(self, outliers: Indices) -> Dataset:
        shift(points := self.clean_points(), outliers, "B")
        return Dataset(points, _all_but(outliers, len(points)), regression=True)

    def clean_points(self) -> Floats:
        names, values = find_real("NOxEmissions").read()
        return np.ascontiguousarray(values[:, [names.index(name) for name in self.COLUMNS]])


def _clean_points(
    random: RandomState, rows: int, columns: int, spread: float, noise: float, intercept: float
) -> Floats:
    predictors = random.normal(0, spread, (rows, columns - 1))
    response = intercept + predictors.sum(axis=1) + random.normal(0, noise, rows)
    return np.column_stack([predictors, response])


def _random_rows(random: RandomState, rows: int, percent: int) -> Indices:
    return random.permutation(rows)[: rows * percent // 100]


def shift(points: Floats, outliers: Indices, contamination: str) -> None:
    in_predictor = len(outliers) if contamination == "A" else len(outliers) // 2
    points[outliers[:in_predictor], 0] += SHIFT
    points[outliers[in_predictor:], -1] += SHIFT


def _all_but(outliers: Indices, rows: int) -> Mask:
    inliers = np.ones(rows, dtype=bool)
    inliers[outliers] = False
    return inliers


def labelled(points: Floats, outliers: Indices, intercept: float) -> Dataset:
    rows, columns = points.shape
    return Dataset(points, _all_but(outliers, rows), True, (np.ones(columns - 1), intercept))
