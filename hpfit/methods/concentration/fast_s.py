"""Fast-S: Salibian-Barrera and Yohai (2006), with the bisquare loss."""

from functools import cache, partial
from statistics import NormalDist

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.order import median
from hpfit.core.problem import OUTLIER_SCALES, Problem
from hpfit.methods.concentration.kernels.bisquare import TUNING, lower_scales, m_scale
from hpfit.methods.concentration.search import ConcentrationCriterion, search
from hpfit.methods.each_response import best_response, one_at_a_time


def fit_fast_s(
    problem: Problem,
    coverage: float | None = None,
    n_starts: int | None = None,
    breakdown: float = 0.5,
) -> Answer:
    """Minimise the scale s that solves Σρ(r / s) = breakdown × (m − p), by reweighting."""
    if not problem.regression:
        regress = partial(fit_fast_s, n_starts=n_starts, breakdown=breakdown)
        return best_response(problem, one_at_a_time(regress), coverage)
    mean_loss = breakdown * (1 - problem.parameters / problem.rows)
    plane = search(
        problem, ConcentrationCriterion(lower_scales, lambda rows: mean_loss * rows), n_starts
    )
    errors = problem.errors(plane)
    # The kernels have one tuning constant. For another, their scales are a multiple of ours.
    objective = m_scale(errors, median(errors) or errors.max(), mean_loss * problem.rows)
    objective *= TUNING / tuning_constant(breakdown)
    scale = max(objective, problem.least_scale(plane))
    outliers = errors > OUTLIER_SCALES * scale
    return problem.result(plane, objective, outliers=outliers, details=Details(scale=scale))


@cache
def tuning_constant(breakdown: float) -> float:
    """The constant at which standard normal errors have a mean loss of `breakdown`."""
    if breakdown == 0.5:
        return TUNING
    quantiles = np.array([NormalDist().inv_cdf(0.5 + (i + 0.5) / 20_000) for i in range(10_000)])
    scale = m_scale(quantiles, 1.0, breakdown * len(quantiles))
    return TUNING * float(scale)
