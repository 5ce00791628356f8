"""FAST-LTS: Rousseeuw and Van Driessen (2006)."""

import math
from functools import partial
from statistics import NormalDist

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.core.coverage import is_minority
from hpfit.core.order import smallest, trimmed_squares
from hpfit.core.problem import OUTLIER_SCALES, Hyperplane, Problem
from hpfit.core.resolution import within_step
from hpfit.methods.concentration.kernels.trimming import concentrate
from hpfit.methods.concentration.search import ConcentrationCriterion, search
from hpfit.methods.each_response import best_response, one_at_a_time


def fit_fast_lts(
    problem: Problem,
    coverage: float | None = None,
    n_starts: int | None = None,
    reweight: bool = False,
) -> Answer:
    """Minimise the sum of the h smallest squared residuals by concentration steps."""
    if not problem.regression:
        regress = partial(fit_fast_lts, coverage=coverage, n_starts=n_starts, reweight=reweight)
        return best_response(problem, one_at_a_time(regress), coverage)
    count = problem.covered_rows(coverage)

    def objective(plane: Hyperplane) -> float:
        return float(trimmed_squares(problem.errors(plane), count))

    # A sample covers the same share of its rows.
    criterion = ConcentrationCriterion(concentrate, lambda rows: -(-count * rows // problem.rows))
    found = search(problem, criterion, n_starts)
    # The search solves normal equations; one last step by the stable route restores every digit.
    raw = min(problem.least_squares(smallest(problem.errors(found), count)), found, key=objective)
    reweighted, scale, outliers = _reweighted(problem, raw, count)
    plane = reweighted if reweight else raw
    details = Details(scale=scale, other={"raw_objective": objective(raw)})
    return problem.result(plane, objective(plane), outliers=outliers, details=details)


def _reweighted(problem: Problem, raw: Hyperplane, count: int) -> tuple[Hyperplane, float, Mask]:
    """Least squares on the rows within 2.5 scales of the raw fit; its scale and its outliers."""
    errors = problem.errors(raw)
    kept = errors <= _cutoff(problem, errors, count)
    kept |= within_step(errors, problem.rounding_step(raw))
    plane = problem.least_squares(kept)
    scale = max(problem.residual_scale(plane, kept), problem.least_scale(plane))
    return plane, scale, problem.errors(plane) > OUTLIER_SCALES * scale


def _cutoff(problem: Problem, errors: Floats, count: int) -> float:
    if is_minority(count, problem.rows):
        return problem.minority_cutoff(errors, count)
    spare = max(problem.rows - problem.parameters, 1)
    variance = trimmed_squares(errors, count) / count / _central_variance(count / problem.rows)
    # Rousseeuw and Leroy's (1987) allowance for how closely a trimmed fit hugs a small sample.
    return OUTLIER_SCALES * math.sqrt(variance) * (1 + 5 / spare)


def _central_variance(share: float) -> float:
    """The variance of the central `share` of a standard normal distribution."""
    if share == 1:
        return 1.0
    edge = NormalDist().inv_cdf((1 + share) / 2)
    return 1 - 2 * edge * NormalDist().pdf(edge) / share
