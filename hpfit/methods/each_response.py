"""A general fit from a regression method: regress each column on the others, and keep the best."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.core.order import median, trimmed_squares
from hpfit.core.problem import ROUNDING, Hyperplane, Problem


def best_response(
    problem: Problem,
    regressions: Callable[[Problem], Floats],
    coverage: float | None,
    always: bool = False,
) -> Answer:
    """The candidate of least trimmed squared distance. All are kept in the details.

    `regressions` gives one candidate a row: a normal of any length, then its offset. With `always`
    it is called even where least squares is known to be exact.
    """
    count = problem.covered_rows(coverage)
    if not always and _is_flat(problem):
        candidates = problem.least_squares().as_row()[np.newaxis]
    else:
        candidates = regressions(problem)
        candidates /= np.abs(candidates[:, :-1]).max(axis=1, keepdims=True)
        candidates /= np.linalg.norm(candidates[:, :-1], axis=1, keepdims=True)
    plane = nearest_candidate(problem, candidates, count)
    objective = float(trimmed_squares(problem.errors(plane), count))
    return problem.result(plane, objective, covered=count, details=Details(candidates=candidates))


def _is_flat(problem: Problem) -> bool:
    """Whether one hyperplane holds every row, so that no regression can beat it."""
    if not problem.scatter().is_singular():
        return False
    # A few huge rows also make the scatter singular, to the precision at hand.
    plane = problem.least_squares()
    return median(problem.errors(plane)) <= 1e3 * ROUNDING * median(problem.magnitudes(plane))


def one_at_a_time(
    regress: Callable[[Problem], Answer], share_time: bool = False
) -> Callable[[Problem], Floats]:
    """The regressions of a method that shares no work between responses, last column first.

    With `share_time`, each gets an equal part of the time that is left.
    """

    def regressions(problem: Problem) -> Floats:
        candidates: list[Floats] = []
        for response in reversed(range(problem.columns)):
            if candidates and problem.deadline.reached():
                break
            order = np.append(np.delete(np.arange(problem.columns), response), response)
            points = np.ascontiguousarray(problem.points[:, order])
            deadline = problem.deadline
            if share_time:
                deadline = Deadline(deadline.remaining() / (response + 1), whole=deadline)
            fit = regress(replace(problem, points=points, regression=True, deadline=deadline))
            problem.deadline.cut_short |= deadline.cut_short
            candidates.append(np.append(np.insert(fit.coef, response, -1.0), fit.intercept))
        return np.array(candidates)

    return regressions


def with_new_subsets(regress: Callable[[Problem], Answer]) -> Callable[[Problem], Floats]:
    """The regressions of a random method, each from a seed of its own."""

    def regressions(problem: Problem) -> Floats:
        seeds = iter(np.random.SeedSequence(problem.seed).generate_state(problem.columns).tolist())
        return one_at_a_time(lambda each: regress(replace(each, seed=next(seeds))))(problem)

    return regressions


def nearest_candidate(problem: Problem, candidates: Floats, count: int) -> Hyperplane:
    distances = candidates[:, :-1] @ problem.points.T
    distances += candidates[:, -1:]
    return Hyperplane.from_row(candidates[np.argmin(trimmed_squares(distances, count))])
