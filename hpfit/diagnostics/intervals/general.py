"""Intervals for a general fit, from the principal axes of the kept rows."""

import math

import numpy as np
from scipy.special import fdtri

from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import Problem
from hpfit.diagnostics.intervals.inference import Inference, about, finest_scale, within_unit_length
from hpfit.inputs.collinearity import dependencies


def general_intervals(problem: Problem, kept: Mask, towards: Floats, level: float) -> Inference:
    """For the hyperplane of least squared distance, with its normal on the side of `towards`.

    To first order the normal tilts along each other principal axis independently, with variance
    s²λ/(λ − λ₀)². Here λ and λ₀ are the sums of squares along that axis and along the normal.
    """
    rows, count = problem.points[kept], int(np.count_nonzero(kept))
    freedom = count - problem.parameters
    unknown = Inference(np.full((problem.columns + 1, 4), np.nan), level, count, angle=math.nan)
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

    estimates = np.append(plane.offset, plane.normal) * math.copysign(1, plane.normal @ towards)
    at_origin = tilts @ np.square(axes @ scatter.centre) + problem.fit_intercept * scale**2 / count
    # Any tilt shortens the normal along itself, which is all that an entry near ±1 feels.
    entries = tilts @ np.square(axes) + np.square(plane.normal) * (tilts @ tilts) / 2
    figures = about(estimates + 0.0, np.sqrt(np.append(at_origin, entries)), freedom, level)
    angle = _angle(tilts, freedom, level)
    return Inference(within_unit_length(figures, angle), level, count, angle=angle)


def _angle(tilts: Floats, freedom: int, level: float) -> float:
    """The squared tilt is a weighted sum of χ²s, here matched to one in mean and variance."""
    if not tilts.any():
        return 0.0
    directions = 1 / np.square(tilts / tilts.sum()).sum()
    sine = math.sqrt(tilts.sum() * fdtri(directions, freedom, level))
    return math.degrees(math.asin(min(sine, 1.0)))
