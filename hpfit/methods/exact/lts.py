"""Least trimmed squares, with a proof.

Let c(j) be the share of the optimal sum from the members before j. The rotation rule of `tree`, on
d(j) = λ·x(j)/m + (1 − λ)·c(j) − j/h, gives a first member from which
λ·offset/m + (1 − λ)·RSS/incumbent ≤ j/h: the RSS of the first j members' own fit is at most their
part of the optimum, and the incumbent is at least the optimum.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from hpfit.answer import Answer
from hpfit.core.arrays import Floats, Mask
from hpfit.core.design import Design
from hpfit.core.order import smallest, trimmed_squares
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.methods.auto.method import fit_auto
from hpfit.methods.concentration.fast_lts import fit_fast_lts
from hpfit.methods.exact.block_plans import TrimmedPlanner
from hpfit.methods.exact.blocks import LEAST_DEPTH, block_steps
from hpfit.methods.exact.kernels.trimmed_tree import explore_trimmed
from hpfit.methods.exact.proof import (
    each_response,
    prove,
    refined_least_squares,
    require_searchable,
)
from hpfit.methods.exact.steps import Context, Step
from hpfit.methods.exact.tree import Explore
from hpfit.methods.sampled.method import rough_plane
from hpfit.methods.start import Start, starting_plane

WORK_POWERS = (4.0, 8.0)


def fit_exact_lts(
    problem: Problem, coverage: float | None = None, start: Start | None = None
) -> Answer:
    """Minimise the sum of the h smallest squared residuals: the least of any h rows."""
    require_searchable(problem, "exact-lts", instead="fast-lts")
    if not problem.regression:
        return each_response(problem, partial(fit_exact_lts, coverage=coverage), coverage, start)
    count = problem.covered_rows(coverage)
    criterion = _RootSquares(problem, count)
    planes = [rough_plane(problem, count)]
    if start is not None:
        planes.append(starting_plane(problem, start))
    first = min(planes, key=criterion.value)
    first = min(criterion.concentrated(first), first, key=criterion.value)
    proof = prove(problem, Design(problem), criterion, first)
    return proof.answer(problem, float(trimmed_squares(problem.errors(proof.plane), count)), count)


class _RootSquares:
    power = 2

    def __init__(self, problem: Problem, count: int) -> None:
        self._problem, self.count, self.size = problem, count, math.sqrt(count)
        self.explore: Explore = partial(explore_trimmed, count, 0.0)

    def measure(self, errors: Floats) -> float:
        return math.sqrt(trimmed_squares(errors, self.count))

    def value(self, plane: Hyperplane) -> float:
        return self.measure(self._problem.errors(plane))

    def refit(self, rows: Mask) -> Hyperplane:
        return refined_least_squares(self._problem, rows)

    def concentrated(self, plane: Hyperplane) -> Hyperplane:
        return self.refit(smallest(self._problem.errors(plane), self.count))

    def heuristic_planes(self) -> Iterator[Hyperplane]:
        problem = self._problem
        yield starting_plane(problem, fit_fast_lts(problem, self.count))
        # With many parameters and outliers, no random subset is clean.
        with suppress(InputError):
            plane, earlier = starting_plane(problem, fit_auto), math.inf
            while (value := self.value(plane)) < earlier:
                yield plane
                plane, earlier = self.concentrated(plane), value

    def block_steps(self, context: Context) -> Iterator[Step]:
        planner = TrimmedPlanner(
            lambda penalty, rows: partial(explore_trimmed, rows, penalty), self.count
        )
        return block_steps(context, self.count, planner, LEAST_DEPTH, WORK_POWERS)

    def other_proofs(self, context: Context) -> list[Iterator[Step]]:
        return []
