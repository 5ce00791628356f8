"""Fast-S: Salibian-Barrera and Yohai (2006), with the bisquare loss and 50% breakdown."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hpfit.arrays import Floats
from hpfit.kernels.bisquare import improved_weights, m_scales
from hpfit.methods.concentration import search
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.order import MAD_TO_SD, medians_in_place
from hpfit.problem import OUTLIER_SCALES, ROUNDING, Problem
from hpfit.result import Fit


def fit_fast_s(problem: Problem, coverage: float | None = None, n_starts: int | None = None) -> Fit:
    """Minimise the scale s that solves Σρ(r / s) = (m − p) / 2, by reweighted least squares."""
    problem.require_rows(problem.parameters + 1, "fast-s")
    if not problem.regression:
        return best_response(
            problem, one_at_a_time(partial(fit_fast_s, n_starts=n_starts)), coverage
        )
    criterion = _Scale(mean_loss=(1 - problem.parameters / problem.rows) / 2)
    plane = search(problem, criterion, n_starts)
    errors = problem.errors(plane)
    scale = criterion.judge(errors[np.newaxis], np.zeros(1), np.inf)[0]
    return problem.result(plane, scale, outliers=errors > OUTLIER_SCALES * scale)


@dataclass(frozen=True)
class _Scale:
    mean_loss: float

    def weigh(self, residuals: Floats, scales: Floats | None) -> tuple[Floats, Floats]:
        if scales is None:
            scales = MAD_TO_SD * medians_in_place(np.abs(residuals))
        return improved_weights(residuals, scales, self.mean_loss * residuals.shape[1], ROUNDING)

    def judge(self, residuals: Floats, scales: Floats, bound: float) -> Floats:
        return m_scales(residuals, scales, self.mean_loss * residuals.shape[1], bound)
