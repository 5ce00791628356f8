"""Fast-S: Salibian-Barrera and Yohai (2006), with the bisquare loss."""

from dataclasses import dataclass
from functools import cache, partial
from statistics import NormalDist

import numpy as np

from hpfit.arrays import Floats
from hpfit.kernels.bisquare import TUNING, improved_weights, m_scales
from hpfit.methods.concentration import search
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.order import MAD_TO_SD, medians_in_place
from hpfit.problem import OUTLIER_SCALES, ROUNDING, Problem
from hpfit.result import Fit


def fit_fast_s(
    problem: Problem,
    coverage: float | None = None,
    n_starts: int | None = None,
    breakdown: float = 0.5,
) -> Fit:
    """Minimise the scale s that solves Σρ(r / s) = breakdown × (m − p), by reweighting."""
    problem.require_rows(problem.parameters + 1, "fast-s")
    if not problem.regression:
        regress = partial(fit_fast_s, n_starts=n_starts, breakdown=breakdown)
        return best_response(problem, one_at_a_time(regress), coverage)
    stretch = tuning_constant(breakdown) / TUNING
    criterion = _Scale(breakdown * (1 - problem.parameters / problem.rows), stretch)
    plane = search(problem, criterion, n_starts)
    errors = problem.errors(plane)
    scale = float(criterion.judge(errors[np.newaxis], np.zeros(1), np.inf)[0]) / stretch
    outliers = errors > OUTLIER_SCALES * scale
    return problem.result(plane, scale, outliers=outliers, details={"scale": scale})


@cache
def tuning_constant(breakdown: float) -> float:
    """The constant at which standard normal errors have a mean loss of `breakdown`."""
    if breakdown == 0.5:
        return TUNING
    quantiles = np.array([NormalDist().inv_cdf(0.5 + (i + 0.5) / 20_000) for i in range(10_000)])
    scale = m_scales(quantiles[np.newaxis], np.ones(1), breakdown * len(quantiles), np.inf)[0]
    return TUNING * float(scale)


@dataclass(frozen=True)
class _Scale:
    """The kernels have one tuning constant. For another, their scales are `stretch` times ours."""

    mean_loss: float
    stretch: float

    def weigh(self, residuals: Floats, scales: Floats | None) -> tuple[Floats, Floats]:
        if scales is None:
            scales = self.stretch * MAD_TO_SD * medians_in_place(np.abs(residuals))
        return improved_weights(residuals, scales, self.mean_loss * residuals.shape[1], ROUNDING)

    def judge(self, residuals: Floats, scales: Floats, bound: float) -> Floats:
        return m_scales(residuals, scales, self.mean_loss * residuals.shape[1], bound)
