"""Intervals for a general fit, as a unit normal or solved for one column."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, fdtri

from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import Problem
from hpfit.diagnostics.intervals.inference import (
    Inference,
    Uncertainty,
    about,
    finest_scale,
    within_unit_length,
)
from hpfit.inputs.collinearity import dependencies


class Tilted(NamedTuple):
    """A hyperplane's offset and normal, at any length, with their covariance."""

    terms: Floats
    covariance: Floats
    freedom: float
    rows: int

    def as_unit_normal(self, towards: Floats, level: float) -> Inference:
        length = np.linalg.norm(self.terms[1:]) * math.copysign(1, self.terms[1:] @ towards)
        terms = self.terms / length
        change = (np.eye(len(terms)) - np.outer(terms, np.append(0, terms[1:]))) / length
        covariance = change @ self.covariance @ change.T
        tilts = covariance[1:, 1:]
        # Any tilt shortens the normal along itself, which is all that an entry near ±1 feels.
        shortening = np.append(0, np.square(terms[1:])) * np.square(tilts).sum() / 2
        errors = np.sqrt(np.maximum(covariance.diagonal(), 0) + shortening)
        angle = _angle(tilts, self.freedom, level)
        figures = within_unit_length(about(terms + 0.0, errors, self.freedom, level), angle)
        return Inference(figures, level, self.rows, angle=angle)

    def solved(self, column: int, level: float) -> Inference:
        """As a regression of that column on the others."""
        terms = self.terms / -self.terms[column + 1]
        change = np.eye(len(terms))
        change[:, column + 1] += terms
        change = np.delete(change, column + 1, axis=0) / self.terms[column + 1]
        errors = np.sqrt(np.maximum(np.diag(change @ self.covariance @ change.T), 0))
        figures = about(solved_for(self.terms, column), errors, self.freedom, level)
        return Inference(figures, level, self.rows)


def solved_for(terms: Floats, column: int) -> Floats:
    """A hyperplane's offset and normal, as the terms of that column's regression on the others."""
    return np.delete(terms, column + 1) / -terms[column + 1] + 0.0


def from_principal_axes(problem: Problem, kept: Mask) -> Tilted:
    """For the hyperplane of least squared distance from the kept rows.

    To first order the normal tilts along each other principal axis independently, with variance
    s²λ/(λ − λ₀)². Here λ and λ₀ are the sums of squares along that axis and along the normal.
    """
    rows, count = problem.points[kept], int(np.count_nonzero(kept))
    freedom, size = count - problem.parameters, problem.columns + 1
    unknown = Tilted(np.full(size, np.nan), np.full((size, size), np.nan), math.nan, count)
    if freedom <= 0 or len(dependencies(rows, problem.fit_intercept)) > 1:
        return unknown
    scatter, plane = problem.scatter(kept), problem.least_squares(kept)
    axes, scale = scatter.principal_axes[1:], problem.residual_scale(plane, kept)
    rows -= scatter.centre
    spreads = np.linalg.norm(rows @ axes.T, axis=0)
    least = scale * math.sqrt(freedom)
    if not (spreads > least).all():
        return unknown
    scale = max(scale, finest_scale(problem, plane))
    tilts = np.square(scale / spreads / (1 - np.square(least / spreads)))
    moves = np.column_stack([-axes @ scatter.centre, axes])
    covariance = moves.T * tilts @ moves
    covariance[0, 0] += problem.fit_intercept * scale**2 / count
    return Tilted(np.append(plane.offset, plane.normal), covariance, freedom, count)


def from_regression(uncertainty: Uncertainty, column: int, columns: int) -> Tilted:
    """From that of one column on the others."""
    units = np.eye(columns)
    terms, joint = uncertainty.jointly(units)
    spread = np.insert(units, column + 1, 0.0, axis=0)
    freedom = float(uncertainty.of(units[1:]).freedoms.min())
    covariance = spread @ joint.covariance @ spread.T
    return Tilted(np.insert(terms, column + 1, -1.0), covariance, freedom, uncertainty.count)


def _angle(tilts: Floats, freedom: float, level: float) -> float:
    """The squared tilt is a weighted sum of χ²s, here matched to one in mean and variance."""
    if not (total := float(np.trace(tilts))) > 0:
        return 0.0 if total <= 0 else math.nan
    directions = 1 / np.square(tilts / total).sum()
    if math.isinf(freedom):
        ratio = chdtri(directions, 1 - level) / directions
    else:
        ratio = fdtri(directions, freedom, level)
    return math.degrees(math.asin(min(math.sqrt(total * ratio), 1.0)))
