"""mbareg, bb and hbreg: the resistant regressions of Olive (2017).

Brooks and Chinneck's summary differs: it varies mbareg's response, and compares bb in another way.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats, Mask
from hpfit.core.design import Design
from hpfit.core.kernels.nearest import mark_smallest
from hpfit.core.order import median, medians_in_place
from hpfit.core.problem import Hyperplane, Problem
from hpfit.methods.each_response import best_response, with_new_subsets
from hpfit.methods.olive.running_gram import RunningGram

CENTRES = 7
BALL_DIVISORS = (100, 40, 20, 10, 5, 3, 2)
REFITS = 10
HANDICAP = 1.4

# Gives one vector of the design for each of its responses; at the deadline, for the first few.
Regressions = Callable[[Problem, Design], Floats]


def fit_mbareg(
    problem: Problem, coverage: float | None = None, share_subsets: bool = True
) -> Answer:
    """Of OLS on all rows and on 49 balls, the fit of least median squared residual."""
    return _fit(problem, _median_balls, lambda errors: median(errors**2), coverage, share_subsets)


def fit_bb(problem: Problem, coverage: float | None = None) -> Answer:
    """OLS on the middle half of the responses, then ten concentration steps."""
    return _fit(problem, _concentrated, lambda errors: _lower_half_sum(errors**2), coverage)


def fit_hbreg(
    problem: Problem, coverage: float | None = None, share_subsets: bool = True
) -> Answer:
    """OLS, unless mbareg or bb fits half of the rows much better."""
    return _fit(problem, _best_of_three, _lower_half_sum, coverage, share_subsets)


def _fit(
    problem: Problem,
    regressions: Regressions,
    objective: Callable[[Floats], float],
    coverage: float | None,
    share_subsets: bool = True,
) -> Answer:
    planes = partial(_in_own_units, regressions)
    if not problem.regression:
        apart = with_new_subsets(lambda each: _fit(each, regressions, objective, None))
        return best_response(problem, planes if share_subsets else apart, coverage)
    plane = Hyperplane.from_row(planes(problem)[0])
    return problem.result(plane, objective(problem.errors(plane)))


def _in_own_units(regressions: Regressions, problem: Problem) -> Floats:
    design = Design(problem)
    return design.in_own_units(regressions(problem, design))


def _lower_half_sum(values: Floats) -> float:
    return float(values[_lower_half(values)].sum())


def _least_squares(problem: Problem, design: Design) -> Floats:
    gram = RunningGram(design.table)
    gram.move_to(np.ones(problem.rows, dtype=bool))
    return gram.nearby_regressions(
        design.responses, np.ones((len(design.responses), problem.rows), dtype=bool)
    )


def _median_balls(problem: Problem, design: Design) -> Floats:
    """A ball is measured in the predictors, so each response has its own about a shared centre."""

    def criterion(vectors: Floats) -> Floats:
        return medians_in_place(np.square(vectors @ design.table.T))

    best = _least_squares(problem, design)
    least = criterion(best)
    sizes = [problem.columns + 2 + problem.rows // divisor for divisor in BALL_DIVISORS]
    random = np.random.default_rng(problem.seed)
    for centre in random.choice(problem.points, CENTRES, replace=False):
        distances = _squared_distances(problem, centre)
        ascending = np.sort(distances, axis=1)
        gram = RunningGram(design.table)
        for size in sizes:
            if problem.deadline.reached():
                return best
            balls = mark_smallest(distances, ascending[:, size - 1].copy(), size) > 0
            gram.move_to(balls[-1])
            vectors = gram.nearby_regressions(design.responses, balls[: len(best)])
            values = criterion(vectors)
            better = values < least
            best[better], least[better] = vectors[better], values[better]
    return best


def _squared_distances(problem: Problem, centre: Floats) -> Floats:
    """A row for each response, without that column. A general fit adds a last row with them all."""
    if problem.regression:
        offsets = problem.points[:, :-1] - centre[:-1]
        return np.einsum("ij,ij->i", offsets, offsets)[np.newaxis]
    squares = np.ascontiguousarray(np.square(problem.points - centre).T)
    # Sums from both sides, since subtracting one large column from the total would lose the rest.
    distances = np.zeros((problem.columns + 1, problem.rows))
    np.cumsum(squares, axis=0, out=distances[1:])
    distances[:-2] += np.cumsum(squares[:0:-1], axis=0)[::-1]
    return distances


def _concentrated(problem: Problem, design: Design) -> Floats:
    vectors: list[Floats] = []
    gram = RunningGram(design.table)
    for response in design.responses.tolist():
        if vectors and problem.deadline.reached():
            break
        values = problem.points[:, response - design.table.shape[1]]
        kept = _lower_half(np.abs(values - median(values)))
        for _ in range(1 + REFITS):
            gram.move_to(kept)
            vector = gram.regression(response)
            earlier, kept = kept, _lower_half(np.abs(design.table @ vector))
            if np.array_equal(earlier, kept) or problem.deadline.reached():
                break
        vectors.append(vector)
    return np.array(vectors)


def _lower_half(values: Floats) -> Mask:
    return values <= median(values)


def _best_of_three(problem: Problem, design: Design) -> Floats:
    """By the sum of the absolute residuals up to their median. The earlier wins a tie."""

    def criterion(vectors: Floats) -> Floats:
        return np.array([_lower_half_sum(row) for row in np.abs(vectors @ design.table.T)])

    best = _least_squares(problem, design)
    least = criterion(best)
    for regressions in (_median_balls, _concentrated):
        vectors = regressions(problem, design)
        values = HANDICAP * criterion(vectors)
        better = np.flatnonzero(values < least[: len(values)])
        best[better], least[better] = vectors[better], values[better]
    return best
