"""The steps of `auto`.

The cautious fit is the best start that needs no search, at about three times the charge for a
rejected row. The tight fit is the set of least cost.
"""

import math
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, Details, Rival
from hpfit.core.arrays import Mask
from hpfit.core.curvature import find_bend
from hpfit.core.heaps import without_heaps
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.core.resolution import explained_by_rounding
from hpfit.methods.auto.constants import CLAIM, CUTOFF, FEW, OTHER_FIT, SAME_FIT
from hpfit.methods.auto.criterion import excess, log_odds
from hpfit.methods.auto.search import Candidate, PoolSearch
from hpfit.methods.auto.settling import settle, without_strays
from hpfit.methods.auto.subsets import SubsetTable
from hpfit.methods.auto.tails import with_tails


def fit_auto(problem: Problem) -> Answer:
    return without_heaps(problem, _chosen)


def _chosen(problem: Problem) -> Answer:
    """A cautious fit, unless the tightest majority contradicts it and can be believed."""
    whole, winner, found = searched(problem)
    table, kept = whole.sample, _kept_among_all(problem, whole, winner)
    tails = with_tails(whole, kept) if problem.regression else None
    vector = tails.vector if tails else winner.fit.vector
    tight, rival = found[0], None
    if (contradiction := excess(table, tight.fit, vector)) > SAME_FIT:
        # Heavy tails may have pulled the cautious fit off its rows, which adds to its cost.
        saving = winner.cost + math.log(max(excess(table, winner.fit, vector), 1)) / 2 - tight.cost
        if (odds := log_odds(table, tight.fit, saving)) > 0:
            winner, tails = tight._replace(fit=without_strays(table, tight.fit)), None
            kept = _kept_among_all(problem, whole, winner)
        elif odds > -CLAIM and contradiction > OTHER_FIT:  # The winner has not earned its claim.
            rival = tight
    rival = rival or _as_good(table, winner, found)

    plane = whole.design.hyperplane(tails.vector) if tails else problem.least_squares(kept)
    errors = problem.errors(plane)
    cutoff = errors[kept].max()
    for _ in range(FEW if tails else 0):  # This hyperplane may have left some kept rows behind.
        cutoff = min(cutoff, CUTOFF * problem.residual_scale(plane, errors <= cutoff))
    if (curve := _on_a_curve(problem, errors > cutoff)) is not None:
        plane, tails, rival = problem.least_squares(curve), None, None
        cutoff = (errors := problem.errors(plane))[curve].max()

    scale = max(problem.residual_scale(plane, errors <= cutoff), problem.least_scale(plane))
    starts = list(dict.fromkeys(each.start for each in found))
    details = Details(scale=scale, start=winner.start, other={"starts": starts})
    if tails:
        details = replace(details, tail=tails.in_units(whole.design.unit), robustness=tails.weights)
    if rival:
        details = replace(details, rival=_described(problem, whole, rival))
    return problem.result(plane, scale, outliers=errors > cutoff, details=details)


def searched(problem: Problem) -> tuple[SubsetTable, Candidate, list[Candidate]]:
    """The table of the rows, the cautious choice, and all candidates, the tightest first."""
    whole = SubsetTable.of(problem)
    search = PoolSearch(problem, whole.sample)
    if search.found[0].fit.scale < (step := whole.step(search.found[0].fit.vector)) / 2:
        for each in search.found:
            errors = np.where(each.fit.kept, 0.0, np.abs(each.fit.residuals))
            if each.fit.is_exact and not explained_by_rounding(errors, whole.step(each.fit.vector)):
                return whole, each, [each]
        whole = whole.with_floor(step / 2)  # Rounding alone made some rows agree so well.
        search = PoolSearch(problem, whole.sample)
    return whole, search.cautious, search.found


def _kept_among_all(problem: Problem, whole: SubsetTable, candidate: Candidate) -> Mask:
    fit = candidate.fit
    if len(fit.kept) == whole.rows:
        return fit.kept
    reach = max(np.abs(fit.residuals[fit.kept]).max(), fit.scale)
    near = np.abs(whole.values @ fit.vector) <= reach
    settled = settle(whole, near, problem.deadline)
    # The tests let in outliers that overlap the inliers, which the mixture had kept out.
    return near if excess(whole.sample, fit, settled.vector) > SAME_FIT else settled.kept


def _as_good(table: SubsetTable, winner: Candidate, found: list[Candidate]) -> Candidate | None:
    """A set that costs what the winner does but for sampling error, and misses most of its rows."""
    fit = winner.fit
    for other in (each for each in found if abs(each.cost - winner.cost) < 2 / fit.freedom**0.5):
        missed_by = median(np.abs(other.fit.residuals[fit.kept]))
        if missed_by > max(fit.scale, table.step(other.fit.vector)):
            return other
    return None


def _on_a_curve(problem: Problem, outliers: Mask) -> Mask | None:
    """The rows of a curve that holds most of these, which are then no outliers."""
    if not (problem.regression and problem.fit_intercept and outliers.any()):
        return None
    bend = find_bend(problem.points, ~outliers, intercept=True, among_kept=False)
    return bend.explained if bend and bend.explained[outliers].mean() > 0.5 else None


def _described(problem: Problem, whole: SubsetTable, rival: Candidate) -> Rival:
    plane = problem.least_squares(kept := _kept_among_all(problem, whole, rival))
    coef, intercept = problem.coefficients(plane)
    return Rival(rival.start, coef, intercept, ~kept, problem.residual_scale(plane, kept))
