"""The steps of `auto`. docs/methods.md gives the reasons for them."""

from dataclasses import replace

import numpy as np

from hpfit.core.arrays import Mask
from hpfit.core.problem import Problem
from hpfit.details import Details, Rival, Tail
from hpfit.methods.auto.search import Candidate, PoolSearch
from hpfit.methods.auto.settling import settle
from hpfit.methods.auto.subsets import SubsetTable
from hpfit.methods.auto.tails import TailFit, with_tails
from hpfit.result import Fit


def fit_auto(problem: Problem) -> Fit:
    """The settled majority that describes the errors best, and a fit that suits their tails."""
    whole = SubsetTable.of(problem)
    search = _searched(problem, whole)
    winner = search.best
    step = whole.step(winner.fit.vector)
    if winner.fit.scale < step / 2:
        if (exact := search.exact()) is not None:
            winner = exact
        else:  # Rounding alone made some rows agree so well.
            whole = whole.with_floor(step / 2)
            search = _searched(problem, whole)
            winner = search.best

    kept = _kept_among_all(problem, whole, winner)
    plane, outliers = problem.least_squares(kept), ~kept
    details = Details(start=winner.start, other={"starts": search.starts})
    if problem.regression and (tails := with_tails(whole, kept)):
        plane, unit = whole.design.hyperplane(tails.vector), whole.design.unit
        outliers &= problem.errors(plane) > unit * np.abs(whole.fit(kept).residuals[kept]).max()
        details = replace(details, tail=_in_data_units(tails, unit), robustness=tails.weights)
    scale = max(problem.residual_scale(plane, ~outliers), problem.least_scale(plane))
    if (rival := search.rival(winner)) is not None:
        described = _described(problem, rival.start, _kept_among_all(problem, whole, rival))
        details = replace(details, rival=described)
    outliers &= problem.errors(plane) > 0
    return problem.result(plane, scale, outliers=outliers, details=replace(details, scale=scale))


def _searched(problem: Problem, table: SubsetTable) -> PoolSearch:
    search = PoolSearch(problem, table.sample)
    for _ in search.steps():
        if problem.deadline.reached():
            break
    return search


def _kept_among_all(problem: Problem, whole: SubsetTable, candidate: Candidate) -> Mask:
    fit = candidate.fit
    if len(fit.kept) == whole.rows:
        return fit.kept
    reach = max(np.abs(fit.residuals[fit.kept]).max(), fit.scale)
    near = np.abs(whole.values @ fit.vector) <= reach
    return settle(whole, whole.fit(near), whole.rows // 2 + 1, problem.deadline).kept


def _in_data_units(tails: TailFit, unit: float) -> Tail:
    """A table's residuals are the fitted values minus y, so a user's have the other sign."""
    law = tails.law
    return Tail(
        law.tail, 1 / law.skew, unit * law.scale, unit * law.reach, unit * (0.0 - tails.mode)
    )


def _described(problem: Problem, start: str, kept: Mask) -> Rival:
    plane = problem.least_squares(kept)
    coef, intercept = problem.coefficients(plane)
    scale = problem.residual_scale(plane, kept)
    return Rival(start, coef, intercept, ~kept, scale)
