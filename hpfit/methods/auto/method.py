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
from hpfit.methods.auto.criterion import _misfit, excess, log_odds
from hpfit.methods.auto.search import Candidate, PoolSearch
from hpfit.methods.auto.settling import settle, without_strays
from hpfit.methods.auto.subsets import SubsetTable
from hpfit.methods.auto.tails import fit_student, tail_weights
from hpfit.methods.auto.errors import *
from hpfit.answer import Tail
from hpfit.core.weighting import Weighting
from hpfit.optimization.linear.fits import LinearFits


def fit_auto(problem: Problem) -> Answer:
    return without_heaps(problem, _chosen)


def _chosen(problem: Problem) -> Answer:
    """A cautious fit, unless the tightest majority contradicts it and can be believed."""
    whole, winner, found = searched(problem)
    table = whole.sample
    model = error_model(problem, table, winner.fit) if problem.regression else None
    residuals = model.residuals(table.values) if model else winner.fit.residuals
    tight, rival = found[0], None
    if (contradiction := excess(table, tight.fit, residuals)) > SAME_FIT:
        # Heavy tails may have pulled the cautious fit off its rows, which adds to its cost.
        saving = winner.cost + math.log(max(excess(table, winner.fit, residuals), 1)) / 2 - tight.cost
        if (odds := log_odds(table, tight.fit, saving) - MODEL_DOUBT * bool(model and (model.spread or model.curve or model.shape.is_skewed))) > 0:
            winner = tight._replace(fit=without_strays(table, tight.fit))
            model = error_model(problem, table, winner.fit) if problem.regression else None
            if model and excess(table, winner.fit, model.residuals(table.values)) > AFTER_TIGHT:
                model = None
        elif odds > -CLAIM and contradiction > OTHER_FIT:  # The winner has not earned its claim.
            rival = tight
    rival = rival or _as_good(table, winner, found)
    kept = _kept_among_all(problem, whole, winner)
    starts = list(dict.fromkeys(each.start for each in found))
    details = Details(start=winner.start, other={"starts": starts}, estimand="mean" if problem.regression else None)
    if model is None:
        plane = problem.least_squares(kept)
        errors = problem.errors(plane)
        kept = errors <= errors[kept].max()
    else:
        X = problem.points[:, :-1]
        kept = (kept | (model.reach.squares(whole.values) <= model.reach.limit)) & model.shape.holds(model.errors(whole.values, X))
        weighs = model.spread and not model.curve and WEIGH
        spreads = spreads_at(model.spread, X) if weighs else np.ones(problem.rows)
        spreads /= (usual := median(spreads))
        if weighs:
            details = replace(details, precisions=spreads**-2.0, spread=model.spread)
        shape = None if model.shape.is_normal else "skewed" if model.shape.is_skewed else "heavy-tailed"
        details = replace(details, shape=shape, curved=bool(model.curve) or None)
        y = problem.points[kept, -1]
        sticks = whole.step(model.vector) > (STICKY if model.shape.is_skewed or model.curve else 0.5) * model.shape.scale or np.unique(y, return_counts=True)[1].max() > TIED * len(y)
        weighting = Weighting(replace(problem, points=problem.points[kept]), spreads[kept] ** -2.0 if weighs else None)
        if sticks or (model.shape.is_normal and not (model.curve and CURVE_LAD)):
            plane = weighting.restored(weighting.problem.least_squares())
        elif model.shape.is_skewed or model.curve:
            plane = weighting.restored(LinearFits(weighting.problem).least_absolute()[0])
            details = replace(details, estimand="median", quantile=0.5)
        else:
            unit = model.shape.scale * usual
            tail = Tail(HEAVY[model.shape.upper], 1.0, unit, max(GROSS * unit, 1.5 * usual * model.shape.high), 0.0)
            values = whole.values / spreads[:, np.newaxis]
            vector, tail = fit_student(values[kept], model.vector, tail, winner.fit.least_scale)
            plane = whole.design.hyperplane(vector)
            weights = kept * tail_weights(tail, values @ vector)
            tail = tail._replace(scale=tail.scale * whole.design.unit, reach=tail.reach * whole.design.unit)
            details = replace(details, estimand="median", tail=tail, robustness=weights)
    if problem.regression and problem.fit_intercept and not kept.all() and (bend := find_bend(problem.points, kept, intercept=True, among_kept=False)) and bend.explained[~kept].mean() > 0.5:
        kept, rival = bend.explained, None
        plane = LinearFits(replace(problem, points=problem.points[kept])).least_absolute()[0]
        details = Details(start=winner.start, other={"starts": starts}, estimand="median", quantile=0.5, curved=True)
    errors = problem.errors(plane) * (1 if details.precisions is None else np.sqrt(details.precisions))
    scale = math.sqrt(np.square(errors[kept]).sum() / max(np.count_nonzero(kept) - problem.parameters, 1))
    scale = max(scale, problem.least_scale(plane))
    details = replace(details, scale=scale, other=details.other | {"model": model})
    if rival:
        details = replace(details, rival=_described(problem, whole, rival))
    return problem.result(plane, scale, outliers=~kept, details=details)


def searched(problem: Problem) -> tuple[SubsetTable, Candidate, list[Candidate]]:
    """The table of the rows, the cautious choice, and all candidates, the tightest first."""
    whole = SubsetTable.of(problem)
    search = PoolSearch(problem, whole.sample)
    tightest = min(search.found[0].fit, search.cautious.fit, key=lambda fit: fit.scale)
    if tightest.scale < (step := whole.step(tightest.vector)) / 2:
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
    return near if excess(whole.sample, fit, whole.sample.values @ settled.vector) > SAME_FIT else settled.kept


def _as_good(table: SubsetTable, winner: Candidate, found: list[Candidate]) -> Candidate | None:
    """A set that costs what the winner does but for sampling error, and misses most of its rows."""
    fit = winner.fit
    for other in (each for each in found if abs(each.cost - winner.cost) < 2 / fit.freedom**0.5):
        missed_by = median(np.abs(other.fit.residuals[fit.kept]))
        if missed_by > max(fit.scale, table.step(other.fit.vector)):
            return other
    return None


def _described(problem: Problem, whole: SubsetTable, rival: Candidate) -> Rival:
    plane = problem.least_squares(kept := _kept_among_all(problem, whole, rival))
    coef, intercept = problem.coefficients(plane)
    return Rival(rival.start, coef, intercept, ~kept, problem.residual_scale(plane, kept))
