"""The last step: a classical estimator on the rows that are no gross errors, and what it estimates.

Least squares estimates the mean. The median is estimated where errors are skewed or follow a
curve, since a few rows would decide their mean, and under heavy tails, which may have none.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hpfit.answer import Details, Tail
from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import median
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.weighting import Weighting
from hpfit.methods.auto.constants import (
    CLEAR_SIGNAL,
    GROSS,
    HEAVY,
    LEAST_SCALE,
    SKEW,
    SKEWED_FREEDOM,
    STICKY_MEDIAN,
    STICKY_PEAK,
)
from hpfit.methods.auto.error_model import ErrorModel
from hpfit.methods.auto.subsets import SubsetTable
from hpfit.methods.auto.tails import fit_student, tail_weights
from hpfit.optimization.linear.quantile import regression_quantile


class Estimate(NamedTuple):
    plane: Hyperplane
    kept: Mask
    details: Details


def by_least_squares(problem: Problem, kept: Mask) -> Estimate:
    """A row that lies nearer than a kept one is kept too."""
    errors = problem.errors(plane := problem.least_squares(kept))
    details = Details(estimand="mean" if problem.regression else None)
    return Estimate(plane, errors <= errors[kept].max(), details)


def through_curve(problem: Problem, kept: Mask) -> Estimate:
    plane = regression_quantile(replace(problem, points=problem.points[kept]))
    return Estimate(plane, kept, Details(estimand="median", quantile=0.5, curved=True))


def under_model(problem: Problem, table: SubsetTable, model: ErrorModel, kept: Mask) -> Estimate:
    """Rows are weighted by their spread, unless weights would pick out a part of a curve."""
    shape, is_flat = model.shape, model.curve.is_flat
    name = None if shape.is_normal else "skewed" if shape.is_skewed else "heavy-tailed"
    details = Details(estimand="median", shape=name, curved=None if is_flat else True)
    spreads = model.spreads(problem.points[:, :-1])
    scale = shape.scale * (usual := median(spreads))
    if model.spread:
        first, *others = model.spread
        spread = [first._replace(logs=first.logs - np.log(usual)), *others]
        precisions = (spreads / usual) ** -2.0 if is_flat else None
        details = replace(details, spread=spread, precisions=precisions)
    weights = None if details.precisions is None else details.precisions[kept]
    weighting = Weighting(replace(problem, points=problem.points[kept]), weights)

    is_uneven = shape.is_skewed or not is_flat
    sticks = table.step(model.vector) > scale * (STICKY_MEDIAN if is_uneven else STICKY_PEAK)
    if sticks or (shape.is_normal and is_flat):
        plane = weighting.restored(weighting.problem.least_squares())
        return Estimate(plane, kept, replace(details, estimand="mean"))
    if not is_uneven:
        tail = Tail(HEAVY[shape.upper], 1.0, scale, max(GROSS * scale, 2 * usual * shape.high), 0.0)
        return _by_student(table, model.vector, kept, tail, details)
    details = replace(details, quantile=0.5)
    if is_flat and not model.spread and _is_additive(table, model, kept):
        skew = SKEW if shape.upper < shape.lower else 1 / SKEW
        tail = Tail(SKEWED_FREEDOM, skew, scale, GROSS * scale, 0.0)
        return _by_student(table, model.vector, kept, tail, details)
    plane = weighting.restored(regression_quantile(weighting.problem))
    return Estimate(plane, kept, details)


def _is_additive(table: SubsetTable, model: ErrorModel, kept: Mask) -> bool:
    """Whether the level varies so much that a spread which followed it would have shown.

    Then the mode and the median have the same slopes, and the mode's are far more precise. A
    slight trend in the spread can never be ruled out, so the intervals stay those of the median.
    """
    heights = table.values[kept, :-1] @ model.vector[:-1]
    deviation = median(np.abs(heights - median(heights)))
    return table.intercept and deviation * len(heights) ** 0.5 > CLEAR_SIGNAL * model.shape.scale


def _by_student(
    table: SubsetTable, start: Floats, kept: Mask, tail: Tail, details: Details
) -> Estimate:
    values, unit = table.values, table.design.unit
    if details.precisions is not None:
        values = values * np.sqrt(details.precisions)[:, np.newaxis]
    vector, tail = fit_student(values[kept], start, tail, LEAST_SCALE * np.abs(start).sum())
    residuals = -(values @ vector)
    weights = kept * tail_weights(tail, residuals)
    shift = 0.0 if tail.skew == 1 else median(residuals[kept])
    vector[0] += shift
    tail = Tail(tail.freedom, tail.skew, unit * tail.scale, unit * tail.reach, unit * (0.0 - shift))
    details = replace(details, tail=tail, robustness=weights / weights.max())
    return Estimate(table.design.hyperplane(vector), kept, details)
