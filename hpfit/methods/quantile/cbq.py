"""CBq: Brooks and Chinneck (2023), Algorithm 3."""

from hpfit.answer import Answer
from hpfit.core.problem import Hyperplane, Problem
from hpfit.methods.cb.method import fit_cb
from hpfit.methods.quantile.criterion import TIE, Quantile
from hpfit.methods.start import Start


def fit_cbq(problem: Problem, coverage: float | None = None, start: Start = fit_cb) -> Answer:
    """From CB's hyperplane, refit the q nearest rows by a Chebyshev fit while γ falls."""
    quantile = Quantile(problem, coverage)
    return quantile.result(quantile.exact(refined(quantile, quantile.starting_plane(start))))


def refined(quantile: Quantile, best: Hyperplane) -> Hyperplane:
    least = quantile.gamma(best)
    while least > 0 and not quantile.regression.deadline.reached():
        plane = quantile.programs.chebyshev(best, quantile.covered(best))
        gamma = quantile.gamma(plane)
        if gamma >= (1 - TIE) * least:
            break
        best, least = plane, gamma
    return best
