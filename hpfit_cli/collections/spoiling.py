"""Putting known gross errors and gaps into real data."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from hpfit.core.arrays import Floats, Indices
from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset

SpoilKind = Literal[
    "shifted", "bad-cells", "row-scaled", "column-scaled", "wild-cells", "missing-cells"
]


def _shifted(dataset: Dataset, size: float, _: Generator) -> Floats:
    """The response rises by `size` deviations. Without one, rows leave along the thinnest axis."""
    points = dataset.points
    if dataset.regression:
        return points + size * points[:, -1].std() * np.eye(points.shape[1])[-1]
    axis = np.linalg.eigh(np.atleast_2d(np.cov(points.T)))[1][:, 0]
    axis *= np.sign(axis[np.abs(axis).argmax()])
    return points + size * np.sqrt(points.var(axis=0).mean()) * axis


def _bad_cells(dataset: Dataset, size: float, rng: Generator) -> Floats:
    """One predictor of each row moves up or down by `size` of its deviations."""
    points, rows = dataset.points.copy(), len(dataset.points)
    columns, signs = rng.choice(_measured(dataset), rows), rng.choice([-1, 1], rows)
    points[np.arange(rows), columns] += size * signs * dataset.points.std(axis=0)[columns]
    return points


def _wild_cells(dataset: Dataset, size: float, rng: Generator) -> Floats:
    """Every predictor moves up or down by `size` of its deviations."""
    points, columns = dataset.points.copy(), _measured(dataset)
    signs = rng.choice([-1, 1], (len(points), len(columns)))
    points[:, columns] += size * signs * dataset.points.std(axis=0)[columns]
    return points


def _missing_cells(dataset: Dataset, _: float, __: Generator) -> Floats:
    if not dataset.regression:
        raise InputError("only a regression's predictors can be spoilt by missing-cells.")
    return _scaled(dataset.points, _measured(dataset), np.nan)


def _row_scaled(dataset: Dataset, size: float, _: Generator) -> Floats:
    """All predictors are multiplied by `size`, as if the row were in another unit."""
    return _scaled(dataset.points, _measured(dataset), size)


def _column_scaled(dataset: Dataset, size: float, rng: Generator) -> Floats:
    """One predictor, the same in every row, is multiplied by `size`."""
    return _scaled(dataset.points, rng.choice(_measured(dataset), 1), size)


def _scaled(points: Floats, columns: Indices, factor: float) -> Floats:
    return points * np.where(np.isin(np.arange(points.shape[1]), columns), factor, 1.0)


def _measured(dataset: Dataset) -> Indices:
    """The predictors that are no dummies; or all of them, if there are only dummies."""
    X, _ = dataset.arguments()
    inner = ((X.min(axis=0) < X) & (X.max(axis=0) > X)).any(axis=0)
    return np.flatnonzero(inner if inner.any() else ~inner)


class _Fault(NamedTuple):
    """`spoil` gives every row as it would be with the fault. It strikes rows, or else cells."""

    spoil: Callable[[Dataset, float, Generator], Floats]
    default_size: float
    by_cell: bool = False


FAULTS: dict[SpoilKind, _Fault] = {
    "shifted": _Fault(_shifted, 8),
    "bad-cells": _Fault(_bad_cells, 20),
    "row-scaled": _Fault(_row_scaled, 10),
    "column-scaled": _Fault(_column_scaled, 100),
    "wild-cells": _Fault(_wild_cells, 6, by_cell=True),
    "missing-cells": _Fault(_missing_cells, 1, by_cell=True),
}


class Spoiling(NamedTuple):
    kind: SpoilKind
    share: float
    size: float | None = None

    @property
    def parameters(self) -> dict[str, str | float]:
        return {"spoil": self.kind, "spoil_share": self.share}

    def applied(self, dataset: Dataset, rng: Generator) -> Dataset:
        """The rows that change become outliers. A larger share spoils the same rows, and more."""
        fault, rows = FAULTS[self.kind], len(dataset.points)
        faulty = fault.spoil(dataset, self.size or fault.default_size, rng)
        cells, extras = faulty != dataset.points, dict(dataset.extras)
        if fault.by_cell:
            count = np.count_nonzero(cells)
            cells[cells.nonzero()] = rng.permutation(count) < round(self.share * count)
            wild = (cells & ~np.isnan(faulty))[:, : cells.shape[1] - dataset.regression]
            earlier = extras.get("bad_cells", ())
            extras["bad_cells"] = wild | earlier if np.shape(earlier) == wild.shape else wild
        else:
            cells &= (rng.permutation(rows) < round(self.share * rows))[:, np.newaxis]
        chosen = cells.any(axis=1)
        return replace(
            dataset,
            points=np.where(cells, faulty, dataset.points),
            inliers=~chosen if dataset.inliers is None else dataset.inliers & ~chosen,
            parameters={**dataset.parameters, **self.parameters},
            extras=extras,
        )
