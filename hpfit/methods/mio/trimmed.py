"""Exact LTS, LTA and LLTA: Sudermann-Merx and Rebennack (2021)."""

from functools import partial
from typing import Any, Literal

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Mask
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.methods.concentration.fast_lts import fit_fast_lts
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.methods.mio.leverage import LEVERAGE_TOLERANCE, leverage_rows
from hpfit.methods.sampled.method import rough_plane
from hpfit.methods.start import Start, require_named, starting_plane
from hpfit.optimization.linear.fits import LinearFits
from hpfit.optimization.mixed_integer.driver import MixedIntegerSearch, Objective
from hpfit.optimization.mixed_integer.formulations import kept_rows, trimmed_sum

StartOption = Start | Literal["cold"] | None


def fit_llta(
    problem: Problem,
    coverage: float | None = None,
    leverage_tolerance: float = LEVERAGE_TOLERANCE,
    **options: Any,
) -> Answer:
    """LTA in which only leverage rows may be trimmed: by default all, up to half of the data."""
    if not problem.regression:
        regress = partial(_llta_at_most, coverage=coverage, tolerance=leverage_tolerance, **options)
        return _general(problem, regress, coverage, options)
    leverage = leverage_rows(problem.points[:, :-1], leverage_tolerance)
    trimmed = problem.rows - problem.covered_rows(coverage)
    if coverage is not None and trimmed > leverage.sum():
        raise InputError(
            f"coverage={coverage} trims {trimmed} rows, but llta trims only leverage rows, and "
            f"there are {leverage.sum()}. Raise the coverage, or lower leverage_tolerance."
        )
    return _llta_at_most(problem, coverage, leverage_tolerance, **options)


def _llta_at_most(
    problem: Problem, coverage: float | None, tolerance: float, **options: Any
) -> Answer:
    leverage = leverage_rows(problem.points[:, :-1], tolerance)
    count = max(problem.covered_rows(coverage), problem.rows - int(leverage.sum()))
    fit = _solve(problem, count, leverage, squared=False, **options)
    return fit.with_details(leverage=leverage)


def _fit_trimmed(
    squared: bool, problem: Problem, coverage: float | None = None, **options: Any
) -> Answer:
    if not problem.regression:
        regress = partial(_fit_trimmed, squared, coverage=coverage, **options)
        return _general(problem, regress, coverage, options)
    everywhere = np.ones(problem.rows, dtype=bool)
    return _solve(problem, problem.covered_rows(coverage), everywhere, squared, **options)


fit_mio_lta = partial(_fit_trimmed, False)
fit_mio_lts = partial(_fit_trimmed, True)


def _general(
    problem: Problem, regress: Any, coverage: float | None, options: dict[str, Any]
) -> Answer:
    require_named(options.get("start"))
    solvers = set()

    def noting_solver(regression: Problem) -> Answer:
        fit = regress(regression)
        solvers.add(fit.details.solver)
        return fit

    fit = best_response(problem, one_at_a_time(noting_solver, share_time=True), coverage)
    used = " and ".join(sorted(filter(None, solvers))) or None
    return fit.with_details(solver=used, other={} if used else {"solver": None})


def _solve(
    problem: Problem,
    count: int,
    trimmable: Mask,
    squared: bool,
    solver: str = "auto",
    start: StartOption = None,
) -> Answer:
    power = 2 if squared else 1

    def kept(plane: Hyperplane) -> Mask:
        return kept_rows(problem.errors(plane), count, trimmable)

    def refit(plane: Hyperplane) -> Hyperplane:
        rows = kept(plane)
        if squared:
            return problem.least_squares(rows)
        return LinearFits(problem).least_absolute(rows)[0]

    objective = Objective(
        count=count,
        value=lambda plane: float((problem.errors(plane)[kept(plane)] ** power).sum()),
        model=partial(trimmed_sum, count=count, trimmable=trimmable, squared=squared),
        polish=refit,
        terms=count,
        power=power,
    )
    plane: Hyperplane | None
    if start is None:
        lts = starting_plane(problem, partial(fit_fast_lts, coverage=count))
        plane = min(lts, refit(lts), key=objective.value)
    else:
        plane = None if isinstance(start, str) else starting_plane(problem, start)
    proof = MixedIntegerSearch(problem, objective, solver).run(plane, rough_plane(problem, count))
    answer = proof.answer(problem, objective.value(proof.plane), count)
    return answer.with_details(other={**proof.details.other, "trimmed": ~kept(proof.plane)})
