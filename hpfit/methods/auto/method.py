"""The steps of `auto`.

The cautious fit is the best start that needs no search, at about three times the charge for a
rejected row. The tight fit is the set of least cost.
"""

import math
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, Details, Rival
from hpfit.core.arrays import Floats, Mask
from hpfit.core.curvature import find_bend
from hpfit.core.heaps import without_heaps
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.core.resolution import explained_by_rounding
from hpfit.methods.auto.constants import (
    CLAIM,
    FEW,
    FLOOR_SHARE,
    OTHER_FIT,
    SAME_FIT,
    SKEWED_CLAIM,
    TAKEN_BACK,
)
from hpfit.methods.auto.criterion import excess, log_odds
from hpfit.methods.auto.error_model import ErrorModel, error_model, in_doubt
from hpfit.methods.auto.estimators import Estimate, by_least_squares, through_curve, under_model
from hpfit.methods.auto.search import Candidate, PoolSearch
from hpfit.methods.auto.settling import settle, without_strays
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


def fit_auto(problem: Problem) -> Answer:
    if (above := _above_a_floor(problem)) is None:
        return without_heaps(problem, _fitted)
    # The median would stick to the floor. Only the other rows can be gross errors.
    found = _fitted(replace(problem, points=problem.points[above]))
    kept = np.ones(problem.rows, dtype=bool)
    kept[above] = ~found.outliers
    start, other = found.details.start, found.details.other
    details = Details(estimand="mean", shape="skewed", start=start, other=other)
    return _answer(problem, Estimate(problem.least_squares(kept), kept, details))


def _fitted(problem: Problem) -> Answer:
    whole, cautious, found = searched(problem)
    winner, model, rival = _chosen(problem, whole.sample, cautious, found)
    if model is None:
        estimate = by_least_squares(problem, _kept_among_all(problem, whole, winner))
    else:
        kept = model.explains(whole.values, problem.points[:, :-1], _near(whole, winner.fit))
        estimate = under_model(problem, whole, model, kept)
    if (curve := _on_a_curve(problem, ~estimate.kept)) is not None:
        estimate, rival = through_curve(problem, curve), None
    details = replace(
        estimate.details,
        start=winner.start,
        rival=rival and _described(problem, whole, rival),
        other={"starts": list(dict.fromkeys(each.start for each in found))},
    )
    return _answer(problem, estimate._replace(details=details))


def _chosen(
    problem: Problem, table: SubsetTable, cautious: Candidate, found: list[Candidate]
) -> tuple[Candidate, ErrorModel | None, Candidate | None]:
    """The cautious fit, unless the tightest majority contradicts it and can be believed.

    With the winner come the model of its errors, and any rival.
    """
    tight, rival = found[0], None
    model = error_model(problem, table, cautious.fit, tight.fit)
    if model and model.spread and _holds(problem, table, model, tight.fit, SAME_FIT):
        return cautious, model, None  # The tight fit is that of the rows of small spread.
    views = [model.residuals(table.values) if model else cautious.fit.residuals]
    if curved := model is not None and not model.curve.is_flat:
        views.append(cautious.fit.residuals)  # Any outliers that it kept lie on some curve.
    residuals = max(views, key=lambda each: excess(table, tight.fit, each))
    if (contradiction := excess(table, tight.fit, residuals)) > SAME_FIT:
        # The model may have pulled the cautious fit off its rows, which adds to its cost.
        pulled = max(excess(table, cautious.fit, residuals), 1)
        saving = cautious.cost + math.log(pulled) / 2 - tight.cost
        # A winner must earn its claim, or have a rival. Skewed errors always have a tight part.
        claim = SKEWED_CLAIM if model and model.shape.is_skewed else CLAIM
        least = -claim if contradiction > OTHER_FIT else 0.0
        if (odds := log_odds(table, tight.fit, saving, curved, least)) > 0:
            tight = tight._replace(fit=without_strays(table, tight.fit))
            model = error_model(problem, table, tight.fit, tight.fit)
            if model and not _holds(problem, table, model, tight.fit, TAKEN_BACK):
                model = None
            return tight, model, _as_good(table, tight, found)
        if odds > least:
            rival = tight
            model = model or (in_doubt(table, cautious.fit) if problem.regression else None)
    return cautious, model, rival or _as_good(table, cautious, found)


def _holds(
    problem: Problem, table: SubsetTable, model: ErrorModel, fit: SubsetFit, most: float
) -> bool:
    """Whether the model fits these rows about as well as their own hyperplane, given its spread."""
    spreads = model.spreads(problem.points[table.origins, :-1])
    return excess(table, fit, model.residuals(table.values), spreads) <= most


def _answer(problem: Problem, estimate: Estimate) -> Answer:
    plane, kept, details = estimate
    scale = max(problem.residual_scale(plane, kept, details.precisions), problem.least_scale(plane))
    return problem.result(plane, scale, outliers=~kept, details=replace(details, scale=scale))


def _above_a_floor(problem: Problem) -> Mask | None:
    """The rows with an amount, if about half or more have none and the others reach down to that.

    Beyond a gap, the rows at the floor would be a code, or the only sound ones.
    """
    y = problem.points[:, -1]
    for floor in (y.min(), y.max()) if problem.regression else ():
        amounts: Floats = np.abs(y[y != floor] - floor)
        if FEW * problem.parameters <= len(amounts) <= (1 - FLOOR_SHARE) * problem.rows:
            lowest, middle = np.quantile(amounts, [0.05, 0.5])
            if 2 * lowest < middle and 2 * len(np.unique(amounts)) > min(len(amounts), 100):
                return y != floor
    return None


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


def _near(whole: SubsetTable, fit: SubsetFit) -> Mask:
    """The rows that a fit to the sample would keep."""
    if len(fit.kept) == whole.rows:
        return fit.kept
    reach = max(np.abs(fit.residuals[fit.kept]).max(), fit.scale)
    return np.abs(whole.values @ fit.vector) <= reach


def _kept_among_all(problem: Problem, whole: SubsetTable, candidate: Candidate) -> Mask:
    fit, near = candidate.fit, _near(whole, candidate.fit)
    if len(fit.kept) == whole.rows:
        return near
    settled = settle(whole, near, problem.deadline)
    # The tests let in outliers that overlap the inliers, which the mixture had kept out.
    return (
        near
        if excess(whole.sample, fit, whole.sample.values @ settled.vector) > SAME_FIT
        else settled.kept
    )


def _as_good(table: SubsetTable, winner: Candidate, found: list[Candidate]) -> Candidate | None:
    """A set that costs what the winner does but for sampling error, and misses most of its rows."""
    fit = winner.fit
    for other in (each for each in found if abs(each.cost - winner.cost) < 2 / fit.freedom**0.5):
        missed_by = median(np.abs(other.fit.residuals[fit.kept]))
        if missed_by > max(fit.scale, table.step(other.fit.vector)):
            return other
    return None


def _on_a_curve(problem: Problem, outliers: Mask) -> Mask | None:
    """The rows of a curve with one further term, such as a logarithm, that holds most of these."""
    if not (problem.regression and problem.fit_intercept and outliers.any()):
        return None
    bend = find_bend(problem.points, ~outliers, intercept=True, among_kept=False)
    return bend.explained if bend and bend.explained[outliers].mean() > 0.5 else None


def _described(problem: Problem, whole: SubsetTable, rival: Candidate) -> Rival:
    plane = problem.least_squares(kept := _kept_among_all(problem, whole, rival))
    coef, intercept = problem.coefficients(plane)
    return Rival(rival.start, coef, intercept, ~kept, problem.residual_scale(plane, kept))
