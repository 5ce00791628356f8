"""Cells on their way to a method and back, when some predictors are left out of the fit."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hpfit.answer import Cells
from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import Problem
from hpfit.inputs.collinearity import dependencies
from hpfit.inputs.sample import Sample


def dependencies_of(sample: Sample) -> dict[int, list[int]]:
    """Stand-ins hide a relation. Complete rows show it, and all with its columns test it."""
    X, gaps = sample.X, sample.gaps
    found = dependencies(X, sample.intercept)
    if gaps is None or not gaps.any() or (complete := ~gaps.any(axis=1)).sum() < 2:
        return found
    for column, others in dependencies(X[complete], sample.intercept).items():
        rows = X[~gaps[:, [*others, column]].any(axis=1)][:, [*others, column]]
        if len(rows) > len(others) + 1 and len(others) in dependencies(rows, sample.intercept):
            found.setdefault(column, others)
    return dict(sorted(found.items()))


def as_fitted(sample: Sample, cells: Cells, left_out: Mapping[int, list[int]]) -> Sample:
    """With the values that were fitted. A predictor that was left out keeps to its relation."""
    points = sample.points.copy()
    points[cells.rows, cells.columns] = cells.expected
    gaps = np.zeros(sample.X.shape, dtype=bool) if sample.gaps is None else sample.gaps
    changed = gaps | (points != sample.points)[:, :-1]
    for column, others in left_out.items():
        stale: Mask = changed[:, [*others, column]].any(axis=1)
        if others and stale.any() and not stale.all():
            sound: Floats = points[~stale].take([*others, column], axis=1)
            plane = Problem(sound, True, sample.intercept).least_squares()
            points[stale, column] = plane.offset + points[stale][:, others] @ plane.normal[:-1]
    return replace(sample, points=points)
