"""Passing and Bablok's (1983) line: the shifted median of the slopes between all pairs of rows."""

import math
from statistics import NormalDist

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats
from hpfit.core.order import centred_ranks, median
from hpfit.core.pair_slopes import PairSlopes
from hpfit.core.problem import OUTLIER_SCALES, Problem
from hpfit.errors import InputError

MEDIAN_ERROR = NormalDist().inv_cdf(0.75)


def fit_passing_bablok(problem: Problem) -> Answer:
    if not problem.fit_intercept:
        raise InputError("Method 'passing-bablok' always fits an intercept.")
    x, y = problem.points.T
    sign, slopes = rising_slopes(x, y)
    middle = {(slopes.count - 1) // 2, slopes.count // 2} if slopes.count else ()
    slope = sign * float(np.mean([slopes.at(rank) for rank in middle] or math.inf))
    if math.isinf(slope):
        raise InputError(
            "Method 'passing-bablok' finds no slope: in too many pairs of rows the first column "
            "is tied, or the two columns disagree."
        )
    intercept = median(y - slope * x)
    length = 1.0 if problem.regression else math.hypot(slope, 1)
    coef = np.array([slope] if problem.regression else [slope, -1.0])
    plane = problem.hyperplane(coef / length, intercept / length)
    errors = problem.errors(plane)
    sizes = _relative_spreads(errors, (y + intercept + slope * x) / 2)
    scale = max(median(errors / sizes) / MEDIAN_ERROR, problem.least_scale(plane))
    details = Details(scale=scale, precisions=sizes**-2.0 if np.ptp(sizes) else None)
    outliers = errors > OUTLIER_SCALES * scale * sizes
    return problem.result(plane, median(errors), outliers=outliers, details=details)


def rising_slopes(x: Floats, y: Floats) -> tuple[float, PairSlopes]:
    """The method is for columns that rise together, so a falling y changes its sign."""
    sign = -1.0 if centred_ranks(x) @ centred_ranks(y) < 0 else 1.0
    return sign, PairSlopes(x, sign * y)


def _relative_spreads(errors: Floats, levels: Floats) -> Floats:
    """Those of the levels, if the errors are more nearly in proportion to them than constant."""
    if levels.min() * levels.max() > 0 and median(errors) > 0:
        sizes = np.abs(levels) / median(np.abs(levels))
        if _misfit(errors, sizes) < _misfit(errors, np.ones(len(errors))) - OUTLIER_SCALES:
            return sizes
    return np.ones(len(errors))


def _misfit(errors: Floats, sizes: Floats) -> float:
    """Minus the log likelihood under Cauchy's law, which outliers hardly move."""
    spreads = sizes * median(errors / sizes)
    return float(np.sum(np.log(spreads) + 2 * np.log(np.hypot(1, errors / spreads))))
