"""Least quantile of squares, with a proof."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats, Mask
from hpfit.core.design import Design
from hpfit.core.order import kth_smallest
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.methods.auto.method import fit_auto
from hpfit.methods.concentration.fast_lts import fit_fast_lts
from hpfit.methods.exact import slopes
from hpfit.methods.exact.block_plans import quantile_plan
from hpfit.methods.exact.blocks import block_steps
from hpfit.methods.exact.kernels.quantile_tree import explore_quantile
from hpfit.methods.exact.kernels.tableau import FIRST, IMPROVEMENT, IN, OPEN
from hpfit.methods.exact.proof import as_mask, prove, refined_least_squares, require_searchable
from hpfit.methods.exact.steps import Context, Step
from hpfit.methods.exact.tree import Explore, turn_nodes
from hpfit.methods.quantile.cbq import refined
from hpfit.methods.quantile.criterion import Quantile
from hpfit.methods.sampled.method import rough_plane
from hpfit.methods.start import Start, starting_plane

# The local search gets this many turns' worth of nodes for each neighbourhood.
NEIGHBOURHOOD_TURNS = 10
MOST_NEIGHBOURHOODS = 30
# Up to so many covered rows a parameter, larger blocks cost little more for each row.
BLOCK_DEPTH = 3.0
WORK_POWERS = (2.0, 2.5)


def fit_exact_lqs(
    problem: Problem, coverage: float | None = None, start: Start | None = None
) -> Answer:
    """Minimise γ, the q-th smallest error: the least Chebyshev error of any q rows."""
    require_searchable(problem, "exact-lqs", instead="cbq or alg3-bm")
    quantile = Quantile(problem, coverage)
    regression = quantile.regression
    design = Design(regression)
    planes = [rough_plane(regression, quantile.count)]
    if start is not None:
        planes.append(quantile.starting_plane(start))
    criterion = _Chebyshev(problem, quantile, design)
    proof = prove(regression, design, criterion, min(planes, key=quantile.gamma))
    return quantile.result(*proof)


def _explorer(count: int, rows: int) -> Explore:
    """The rotation rule: member j, from 0, lies at most j·m/q places on."""
    needed = -(-np.arange(1, rows + 1) * count // rows)
    return lambda table, *search: explore_quantile(table, needed, *search)


class _Chebyshev:
    power, size = 1, 1.0

    def __init__(self, problem: Problem, quantile: Quantile, design: Design) -> None:
        self._problem, self._quantile, self._design = problem, quantile, design
        self.count, self.explore = quantile.count, _explorer(quantile.count, problem.rows)

    def measure(self, errors: Floats) -> float:
        return kth_smallest(errors, self.count)

    def value(self, plane: Hyperplane) -> float:
        return self._quantile.gamma(plane)

    def refit(self, rows: Mask) -> Hyperplane:
        # Least squares finds an exact fit to every digit, where the linear program stops short.
        squares = refined_least_squares(self._quantile.regression, rows)
        return min(squares, self._quantile.programs.chebyshev(squares, rows), key=self.value)

    def block_steps(self, context: Context) -> Iterator[Step]:
        planner = partial(quantile_plan, _explorer, self.count)
        return block_steps(context, self.count, planner, BLOCK_DEPTH, WORK_POWERS)

    def other_proofs(self, context: Context) -> list[Iterator[Step]]:
        suits = self._quantile.regression.fit_intercept and slopes.suits(context.table)
        return [slopes.slope_steps(context, self.count)] if suits else []

    def heuristic_planes(self) -> Iterator[Hyperplane]:
        quantile, regression = self._quantile, self._quantile.regression
        # Each is refined before they are compared: that lowers a least-squares fit's γ the most.
        planes = []
        # An InputError says that this plane passes through the origin, so it has no algebraic form.
        with suppress(InputError):
            planes.append(refined(quantile, quantile.starting_plane(fit_auto)))
            yield planes[0]
        trimmed = fit_fast_lts(regression, quantile.count)
        planes.append(refined(quantile, starting_plane(regression, trimmed)))
        yield from self._local_search(min(planes, key=self.value))

    def _local_search(self, plane: Hyperplane) -> Iterator[Hyperplane]:
        """Search the rows ranked near q, with the nearer ones kept; widen while that is quick."""
        table, count = self._design.table, self._quantile.count
        reach, budget = self._design.parameters + 1, NEIGHBOURHOOD_TURNS * turn_nodes(table)
        for _ in range(MOST_NEIGHBOURHOODS):
            yield plane
            ranked = np.argsort(self._quantile.regression.errors(plane), kind="stable")
            ranked, kept = ranked[: count + reach], max(count - reach, 1)
            branch = np.full((1, len(ranked)), OPEN, np.int8)
            branch[0, :kept] = [FIRST] + [IN] * (kept - 1)
            needed = np.maximum(np.arange(count - len(ranked), count) + 1, 0)
            bound = self.value(plane) / self._design.unit * (1 - IMPROVEMENT)
            _, rows, rest, *_ = explore_quantile(table[ranked], needed, bound, branch, budget)
            if len(rows):
                found = self.refit(as_mask(ranked[rows], len(table)))
                plane = min(plane, found, key=self.value)
            elif len(rest) or kept == 1:
                return
            else:
                reach += reach // 2 + 1
        yield plane
