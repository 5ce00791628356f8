"""The course of an exact search: an incumbent, its proof, and a lower bound in the meantime."""

import logging
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.design import Design
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.threads import Mapper, threaded_map
from hpfit.errors import ShapeError
from hpfit.methods.exact.kernels.tableau import EXACT, IMPROVEMENT, Explored, States
from hpfit.methods.exact.tree import Tree

MOST_ROWS = 20_000
# A proof holds if the incumbent, refitted apart from the search, is this close to the bound.
TOLERANCE = 1e-6
# With values beyond this, in standard units, a tableau keeps too few digits for a proof.
WIDEST_RANGE = 1e9
# One round in this many goes to proving that nothing is under a share of the incumbent.
BOUNDING_PERIOD = 5
BOUNDING_SHARES = (0.1, 0.3, 0.5, 0.65, 0.8, 0.9)


class Criterion(Protocol):
    """A measure of the covered rows' errors, in the errors' units, that no added row can lower."""

    def value(self, plane: Hyperplane) -> float: ...

    def refit(self, rows: Mask) -> Hyperplane:
        """The best hyperplane for these rows."""

    def explore(self, table: Floats, bound: float, branches: States, budget: int) -> Explored: ...

    def heuristic_planes(self) -> Iterable[Hyperplane]:
        """Good hyperplanes, for a problem that is worth their cost."""


class Proof(NamedTuple):
    plane: Hyperplane
    optimal: bool
    lower_bound: float
    nodes: int


def require_searchable(problem: Problem, name: str, instead: str) -> None:
    if problem.rows > MOST_ROWS:
        raise ShapeError(
            f"{name} takes up to {MOST_ROWS:,} rows, and there are {problem.rows:,}. "
            f"No proof is in reach at that size: use {instead}."
        )


def prove(problem: Problem, design: Design, criterion: Criterion, start: Hyperplane) -> Proof:
    """Search until the incumbent is proved, the time is up, or the user presses Ctrl-C."""
    search = _Search(problem, design, criterion, start)
    try:
        with threaded_map() as mapper:
            search.run(mapper)
    except KeyboardInterrupt:
        problem.deadline.interrupt()
    return search.proof()


class _Search:
    def __init__(
        self, problem: Problem, design: Design, criterion: Criterion, start: Hyperplane
    ) -> None:
        self._problem, self._design, self._criterion = problem, design, criterion
        self._best = (criterion.value(start), start)
        self._lower_bound, self._nodes = 0.0, 0

    def run(self, mapper: Mapper) -> None:
        precise = np.abs(self._design.table).max() <= WIDEST_RANGE
        # A small problem is over before better heuristics would be.
        if self._is_over() or (precise and self._round(self._tree(1.0), mapper)):
            return
        for plane in self._criterion.heuristic_planes():
            self._offer(plane)
            if self._is_over():
                return
        if not precise:
            _warn(f"some values lie over {WIDEST_RANGE:g} spreads from their column's middle")
            return
        whole, shares = self._tree(1.0), list(BOUNDING_SHARES)
        partial = self._tree(shares.pop(0))
        for number in count(1):
            if number % BOUNDING_PERIOD or partial.finished:
                if self._round(whole, mapper):
                    return
            elif self._round(partial, mapper) and shares:
                partial = self._tree(shares.pop(0))
            if self._is_over():
                return

    def proof(self) -> Proof:
        value, plane = self._best
        optimal = self._is_proved() and not self._problem.deadline.interrupted
        if not optimal and not self._problem.deadline.cut_short and self._nodes:
            _warn("rounding spoiled a step of the search")
        return Proof(plane, optimal, min(self._lower_bound, value), self._nodes)

    def _is_proved(self) -> bool:
        margin = 1e3 * EXACT * self._design.unit
        return self._best[0] <= self._lower_bound * (1 + TOLERANCE) + margin

    def _is_over(self) -> bool:
        return self._is_proved() or self._problem.deadline.reached()

    def _bound(self) -> float:
        return self._best[0] / self._design.unit * (1 - IMPROVEMENT)

    def _tree(self, share: float) -> Tree:
        errors = self._problem.errors(self._best[1])
        return Tree(self._criterion.explore, self._design.table, errors, share * self._bound())

    def _round(self, tree: Tree, mapper: Mapper) -> bool:
        """Whether this round finished the tree."""
        tree.bound, before = min(tree.bound, self._bound()), tree.nodes
        rows = tree.advance(mapper)
        self._nodes += tree.nodes - before
        if rows is not None:
            self._offer(self._criterion.refit(as_mask(rows, self._problem.rows)))
        if tree.finished and tree.sound:
            self._lower_bound = max(self._lower_bound, tree.bound * self._design.unit)
        return tree.finished

    def _offer(self, plane: Hyperplane) -> None:
        self._best = min(self._best, (self._criterion.value(plane), plane), key=lambda x: x[0])


def as_mask(rows: Indices, length: int) -> Mask:
    return np.bincount(rows, minlength=length) > 0


def _warn(cause: str) -> None:
    logging.getLogger("hpfit").warning("The fit is not proved optimal: %s.", cause)
