"""A hunt for data that break a fit: everything is drawn at random, and each size class is a fault.

Nothing here calls BLAS, whose rounding varies with the processor and the number of threads.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from hpfit.core.arrays import Floats
from hpfit_cli.collections.dataset import Dataset

MOST_PREDICTORS = 20
ROWS_A_PARAMETER, OUTLIER_SHARE, SIGNAL = (6, 50), (0.1, 0.4), (3, 30)


def log_uniform(random: RandomState, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def random_direction(random: RandomState, size: int) -> Floats:
    vector = random.standard_normal(size)
    return vector / np.sqrt(np.square(vector).sum())


def _correlated(random: RandomState, shape: tuple[int, int]) -> Floats:
    shared = random.uniform(0.3, 0.9)
    common = math.sqrt(shared) * random.standard_normal((shape[0], 1))
    return common + math.sqrt(1 - shared) * random.standard_normal(shape)


def _skewed(random: RandomState, shape: tuple[int, int]) -> Floats:
    if random.uniform() < 0.5:
        return random.exponential(size=shape)
    X = random.lognormal(sigma=random.uniform(0.5, 1), size=shape)
    return X / X.std(axis=0)


def _partly_dummies(random: RandomState, shape: tuple[int, int]) -> Floats:
    """Up to half of the columns, which come last. Each level has at least a fifth of the rows."""
    X = random.standard_normal(shape)
    for column in X.T[shape[1] - random.randint(shape[1] // 2 > 0, shape[1] // 2 + 1) :]:
        column[:] = random.permutation(len(X)) < random.uniform(0.2, 0.5) * len(X)
    return X


# The columns that are no dummies have a standard deviation of 1.
DESIGNS: dict[str, Callable[[RandomState, tuple[int, int]], Floats]] = {
    "normal": lambda random, shape: random.standard_normal(shape),
    "correlated": _correlated,
    "uniform": lambda random, shape: random.uniform(0, math.sqrt(12), shape),
    "skewed": _skewed,
    "dummies": _partly_dummies,
}


class _Victims(NamedTuple):
    """Sound rows for a fault to spoil in place. Their noise has a standard deviation of 1.

    Attributes:
        X: Only the columns that are no dummies.
        slopes: Those columns'.
        signal: The standard deviation of the noiseless response.
    """

    X: Floats
    y: Floats
    slopes: Floats
    signal: float

    def halves(self) -> list["_Victims"]:
        parts = zip(np.array_split(self.X, 2), np.array_split(self.y, 2), strict=True)
        return [self._replace(X=X, y=y) for X, y in parts]


def _shifted(rows: _Victims, random: RandomState) -> None:
    rows.y[:] += random.choice([-1, 1]) * log_uniform(random, 6, 50)


def _scattered(rows: _Victims, random: RandomState) -> None:
    sizes = random.uniform(5, log_uniform(random, 10, 100), len(rows.y))
    rows.y[:] += random.choice([-1, 1], len(rows.y)) * sizes


def _cluster(rows: _Victims, random: RandomState, spread: float, distance: float) -> None:
    """`distance` counts radii of the sound predictors. The centre is 8 or more off the plane."""
    width = rows.X.shape[1]
    step = distance * math.sqrt(width) * random_direction(random, width)
    rise = float((step * rows.slopes).sum())
    height = random.choice([-1, 1]) * log_uniform(random, 8, 100)
    # Half of the clusters have an ordinary response, so that a flat fit would suit them.
    rise += -rise if random.uniform() < 0.5 and abs(rise) > 8 else height
    if not len(rows.y):  # One victim cannot make two clusters.
        return
    rows.X[:] = rows.X.mean(axis=0) + step + spread * random.standard_normal(rows.X.shape)
    rows.y[:] = rows.y.mean() + rise + spread * random.standard_normal(len(rows.y))


def _loose_cluster(rows: _Victims, random: RandomState) -> None:
    _cluster(rows, random, random.uniform(0.5, 2), log_uniform(random, 3, 20))


def _tight_cluster(rows: _Victims, random: RandomState) -> None:
    _cluster(rows, random, log_uniform(random, 0.01, 0.2), log_uniform(random, 3, 20))


def _near_cluster(rows: _Victims, random: RandomState) -> None:
    _cluster(rows, random, log_uniform(random, 0.1, 1), random.uniform(1, 3))


def _two_clusters(rows: _Victims, random: RandomState) -> None:
    for half in rows.halves():
        _cluster(half, random, log_uniform(random, 0.05, 1.5), log_uniform(random, 3, 20))


def _second_plane(rows: _Victims, random: RandomState) -> None:
    change = rows.signal * random.uniform(1, 2) * random_direction(random, rows.X.shape[1] + 1)
    rows.y[:] += change[0] + ((rows.X - rows.X.mean(axis=0)) * change[1:]).sum(axis=1)


def _zeroed(rows: _Victims, random: RandomState) -> None:
    rows.y[:] = 0.0


def _swapped(rows: _Victims, random: RandomState) -> None:
    rows.y[:] = np.roll(rows.y, 1)


def _wrong_unit(rows: _Victims, random: RandomState) -> None:
    rows.X[:] *= random.choice([10, 10, 10, 100, 2.54, 0.1])


def _wrong_unit_in_one(rows: _Victims, random: RandomState) -> None:
    column = random.randint(rows.X.shape[1] + 1)
    (rows.y if column == rows.X.shape[1] else rows.X[:, column])[:] *= random.choice([10, 1000])


def _wild_cells(rows: _Victims, random: RandomState) -> None:
    count, size = len(rows.y), log_uniform(random, 8, 50)
    errors = size * random.choice([-1, 1], count) * random.uniform(0.5, 1.5, count)
    rows.X[np.arange(count), random.randint(rows.X.shape[1], size=count)] += errors


def _missing_codes(rows: _Victims, random: RandomState) -> None:
    columns = random.randint(random.randint(rows.X.shape[1]) + 1, size=len(rows.y))
    rows.X[np.arange(len(rows.y)), columns] = random.choice([-9, 99, -999])


def _junk(rows: _Victims, random: RandomState) -> None:
    reach = log_uniform(random, 2, 10)
    rows.X[:] = rows.X.mean(axis=0) + random.uniform(-reach, reach, rows.X.shape)
    rows.y[:] = rows.y.mean() + rows.signal * random.uniform(-reach, reach, len(rows.y))


def _two_faults(rows: _Victims, random: RandomState) -> None:
    others = [fault for fault in FAULTS.values() if fault is not _two_faults]
    for half in rows.halves():
        others[random.randint(len(others))](half, random)


FAULTS: dict[str, Callable[[_Victims, RandomState], None]] = {
    "shifted responses": _shifted,
    "scattered responses": _scattered,
    "loose cluster": _loose_cluster,
    "tight cluster": _tight_cluster,
    "near cluster": _near_cluster,
    "two clusters": _two_clusters,
    "second hyperplane": _second_plane,
    "zero responses": _zeroed,
    "swapped responses": _swapped,
    "rows in a wrong unit": _wrong_unit,
    "one column in a wrong unit": _wrong_unit_in_one,
    "wild cells": _wild_cells,
    "missing-value codes": _missing_codes,
    "junk rows": _junk,
    "two faults": _two_faults,
}


@dataclass(frozen=True)
class Hazard:
    """A general fit's twin has no dummies, and noise of one size in every column.

    Its response is shrunk to the predictors' spread, so that the hyperplane has no special axis.
    """

    fault: str
    regression: bool

    def shape(self, random: RandomState) -> tuple[int, int]:
        columns = random.randint(1, MOST_PREDICTORS + 1) + 1
        return round(columns * log_uniform(random, *ROWS_A_PARAMETER)), columns

    def draw(self, random: RandomState) -> Dataset:
        rows, columns = self.shape(random)
        design = list(DESIGNS)[random.randint(len(DESIGNS) - (not self.regression))]
        X = DESIGNS[design](random, (rows, columns - 1))
        signal, slopes = log_uniform(random, *SIGNAL), random_direction(random, columns - 1)
        slopes *= signal / (X * slopes).sum(axis=1).std()
        intercept = signal * random.uniform(-3, 3)
        y = intercept + (X * slopes).sum(axis=1)
        if self.regression:
            y += random.standard_normal(rows)
        else:
            normal = np.append(slopes / signal, -1.0)
            offsets = np.outer(random.standard_normal(rows), normal) / np.square(normal).sum()
            X, y = X + offsets[:, :-1] / signal, y + offsets[:, -1]

        share = random.uniform(*OUTLIER_SHARE)
        count = max(round(share * rows), 2)
        measured = int(np.count_nonzero(((X != 0) & (X != 1)).any(axis=0)))
        victims = _Victims(X[:count, :measured], y[:count], slopes[:measured], signal)
        FAULTS[self.fault](victims, random)

        plane = (slopes, intercept)
        if not self.regression:
            length = math.sqrt(np.square(normal).sum())
            y, plane = y / signal, (normal / length, intercept / signal / length)
        order = random.permutation(rows)
        return Dataset(
            np.column_stack([X, y])[order],
            order >= count,
            self.regression,
            plane,
            facts={"outlier_share": count / rows, "signal": signal},
            parameters={"fault": self.fault},
        )
