"""LTS and LQS by trying hyperplanes through p rows (Rousseeuw and Leroy 1987)."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.design import Design
from hpfit.core.kernels.elemental import elemental_vectors
from hpfit.core.order import kth_smallest, trimmed_squares
from hpfit.core.problem import Hyperplane, Problem
from hpfit.methods.each_response import best_response, with_new_subsets
from hpfit.methods.sampled.kernels import may_hold, shortest_windows, steadiest_windows

EXHAUSTIVE_BELOW = 5000
ROUGH_STARTS = 200
BATCH_VALUES = 1 << 17


class SpreadCriterion(NamedTuple):
    """How to judge residuals, by a spread in their own units.

    Attributes:
        centred: The spread and the best centre of each row of sorted residuals.
        objective: What the method reports, from a row of absolute residuals.
        spread: The spread that this objective stands for.
        reach, share: A spread below s needs this share of the covered rows within ±reach × s.
    """

    centred: Callable[[Floats, int], tuple[Floats, Floats]]
    objective: Callable[[Floats, int], float]
    spread: Callable[[float, int], float]
    reach: float
    share: float


_QUANTILE = SpreadCriterion(
    shortest_windows, kth_smallest, lambda gamma, _: gamma, reach=1, share=1
)
# By Chebyshev's inequality; √3 is the reach that rules out most.
_TRIMMED = SpreadCriterion(
    steadiest_windows,
    lambda errors, count: float(trimmed_squares(errors, count)),
    lambda squares, count: math.sqrt(squares / count),
    reach=math.sqrt(3),
    share=2 / 3,
)


def _fit_sampled(
    criterion: SpreadCriterion,
    problem: Problem,
    coverage: float | None = None,
    n_starts: int | None = None,
    share_subsets: bool = True,
) -> Answer:
    count = problem.covered_rows(coverage)
    search = partial(_best_elemental, criterion=criterion, count=count, n_starts=n_starts)
    if not problem.regression:
        regress = partial(_fit_sampled, criterion, coverage=count, n_starts=n_starts)
        shared = share_subsets or _tries_every_subset(problem.rows, problem.parameters, n_starts)
        return best_response(problem, search if shared else with_new_subsets(regress), coverage)
    plane = Hyperplane.from_row(search(problem)[0])
    return problem.result(plane, criterion.objective(problem.errors(plane), count), covered=count)


fit_lts_sampled = partial(_fit_sampled, _TRIMMED)
fit_lqs_sampled = partial(_fit_sampled, _QUANTILE)


def rough_plane(problem: Problem, count: int) -> Hyperplane:
    """A regression that is quick and resists outliers, to tell how large good errors are."""
    return Hyperplane.from_row(_best_elemental(problem, _QUANTILE, count, ROUGH_STARTS)[0])


def _best_elemental(
    problem: Problem, criterion: SpreadCriterion, count: int, n_starts: int | None
) -> Floats:
    """For each response, the best hyperplane once its intercept is re-optimised.

    A hyperplane's residuals for one response are those for any other, over that response's
    coefficient. So each hyperplane is scored once, for all of them.
    """
    design = Design(problem)
    best_spreads = np.full(len(design.responses), np.inf)
    best = np.zeros((len(design.responses), design.parameters + 1))
    for vectors in _elemental_batches(problem, design, n_starts):
        residuals = vectors @ design.table.T
        weights = np.abs(vectors[:, design.responses])
        with np.errstate(invalid="ignore"):  # A zero weight, before there is any best.
            to_beat = np.nan_to_num(weights * best_spreads, nan=0.0, posinf=np.inf).max(axis=1)
        alive = may_hold(residuals, 2.001 * criterion.reach * to_beat, int(criterion.share * count))
        if not alive.any():
            continue
        vectors, residuals, weights = vectors[alive], residuals[alive], weights[alive]

        if problem.fit_intercept:
            residuals.sort(axis=1)
            spreads, centres = criterion.centred(residuals, count)
            vectors[:, 0] -= centres
        else:
            objectives = (criterion.objective(row, count) for row in np.abs(residuals))
            spreads = np.array([criterion.spread(objective, count) for objective in objectives])
        by_response = np.full(weights.shape, np.inf)
        np.divide(spreads[:, np.newaxis], weights, out=by_response, where=weights > 0)
        better = by_response.min(axis=0) < best_spreads
        best[better] = vectors[by_response.argmin(axis=0)[better]]
        best_spreads[better] = by_response.min(axis=0)[better]
        if not best_spreads.any():
            break
    return design.in_own_units(best[np.isfinite(best_spreads)])


def _tries_every_subset(rows: int, size: int, n_starts: int | None) -> bool:
    possible = math.comb(rows, size)
    return possible < EXHAUSTIVE_BELOW if n_starts is None else possible <= n_starts


def _elemental_batches(problem: Problem, design: Design, n_starts: int | None) -> Iterator[Floats]:
    """Every p-row subset if there are few, else random ones, until the deadline."""
    size = design.parameters
    if _tries_every_subset(problem.rows, size, n_starts):
        subsets = np.array(list(combinations(range(problem.rows), size)))
    else:
        subsets = np.empty((n_starts or min(500 * size, 3000), 0), dtype=np.int64)
    random = np.random.default_rng(problem.seed)
    # Batches are small enough for the cache, and for a look at the clock every so often.
    batch = max(1, min(max(BATCH_VALUES // problem.rows, 16), 256, 10**9 // size**3))
    for first in range(0, len(subsets), batch):
        if first and problem.deadline.reached():
            return
        seed = int(random.integers(2**32))
        yield elemental_vectors(
            design.table, subsets[first : first + batch], problem.regression, seed
        )
