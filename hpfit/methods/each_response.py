"""A general fit from a regression method: regress each column on the others, and keep the best."""

import numpy as np

from hpfit.arrays import Floats
from hpfit.order import trimmed_squares
from hpfit.problem import Hyperplane, Problem
from hpfit.result import Fit


def best_response(problem: Problem, candidates: Floats, coverage: float | None) -> Fit:
    """The candidate of least trimmed squared distance. All are kept in `details["candidates"]`.

    A candidate is a row: a unit normal, then its offset.
    """
    count = problem.covered_rows(coverage)
    plane = nearest_candidate(problem, candidates, count)
    objective = float(trimmed_squares(problem.errors(plane), count))
    return problem.result(plane, objective, details={"candidates": candidates})


def nearest_candidate(problem: Problem, candidates: Floats, count: int) -> Hyperplane:
    distances = candidates[:, :-1] @ problem.points.T
    distances += candidates[:, -1:]
    best = candidates[np.argmin(trimmed_squares(distances, count))]
    return Hyperplane(best[:-1].copy(), float(best[-1]))
