"""The course of an exact search: an incumbent, its proof, and a lower bound in the meantime."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.design import Design
from hpfit.core.precision import TOLERANCE, TOO_FINE, Precision, Proof, warn_unproved
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.threads import Mapper, threaded_map
from hpfit.errors import ShapeError
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.methods.exact.kernels.tableau import IMPROVEMENT
from hpfit.methods.exact.steps import SIDELINE, Context, Step, interleaved
from hpfit.methods.exact.tree import Explore, Tree, node_values, round_values
from hpfit.methods.start import Start, require_named

MOST_ROWS = 20_000
# A proof that takes only so many rounds is not held up for a bound.
LEAD_ROUNDS = 2
# A search under a share of the incumbent ends sooner, and is a bound.
BOUNDING_SHARES = (0.1, 0.3, 0.5, 0.65, 0.8, 0.9)
# The trace leaves out a rise of the bound by less than this share of the gap.
TRACED_RISE = 0.02

SPOILED = "rounding spoiled a step of the search"


class MonotoneCriterion(Protocol):
    """A measure of `count` rows' errors, in the errors' units, that no added row can lower.

    The objective is its `power`. If all those errors are 1, it is `size`.
    """

    count: int
    power: int
    size: float
    explore: Explore

    def measure(self, errors: Floats) -> float: ...

    def refit(self, rows: Mask) -> Hyperplane:
        """The best hyperplane for these rows."""

    def heuristic_planes(self) -> Iterable[Hyperplane]:
        """Good hyperplanes, for a problem that is worth their cost."""

    def block_steps(self, context: Context) -> Iterator[Step]: ...

    def other_proofs(self, context: Context) -> list[Iterator[Step]]: ...


def require_searchable(problem: Problem, name: str, instead: str) -> None:
    if problem.rows > MOST_ROWS:
        raise ShapeError(
            f"{name} takes up to {MOST_ROWS:,} rows, and there are {problem.rows:,}. Use {instead}."
        )


def each_response(
    problem: Problem, search: Callable[..., Answer], coverage: float | None, start: Start | None
) -> Answer:
    """A general fit by a search for each response, which counts the nodes of them all."""
    require_named(start)
    nodes = []

    def regress(regression: Problem) -> Answer:
        fit = search(regression, start=start)
        nodes.append(fit.details.nodes or 0)
        return fit

    fit = best_response(problem, one_at_a_time(regress, share_time=True), coverage)
    return fit.with_details(nodes=sum(nodes))


def prove(
    problem: Problem, design: Design, criterion: MonotoneCriterion, start: Hyperplane
) -> Proof:
    """Search until the incumbent is proved, the time is up, or the user presses Ctrl-C."""
    search = _ProofSearch(problem, design, criterion, start)
    try:
        with threaded_map() as mapper:
            search.run(mapper)
    except KeyboardInterrupt:
        problem.deadline.interrupt()
    return search.proof()


class _ProofSearch:
    def __init__(
        self, problem: Problem, design: Design, criterion: MonotoneCriterion, start: Hyperplane
    ) -> None:
        self._problem, self._design, self._criterion = problem, design, criterion
        self._precision = Precision(problem, design, criterion.count)
        self._plane, self._value = start, criterion.measure(problem.errors(start))
        # What the search has shown of its table, before any allowance for rounding.
        self._shown, self._nodes = 0.0, 0
        self._trace: list[tuple[float, float, float, int]] = []

    def run(self, mapper: Mapper) -> None:
        context = Context(
            self._design.table, self._residuals, self._bound, mapper, self._problem.deadline
        )
        self._record()
        if self._is_over():
            return
        # A small problem is over before better heuristics would be.
        if not self._is_too_fine():
            self._take(next(self._tree_steps(1.0, 1.0, mapper)))
            if self._is_over():
                return
        for plane in self._criterion.heuristic_planes():
            self._offer(plane)
            if self._is_over():
                return
        if self._is_too_fine():
            return
        others = [self._bounding(context), *self._criterion.other_proofs(context)]
        lead = LEAD_ROUNDS * round_values(self._design.table)
        for step in interleaved(self._tree_steps(1.0, 1.0, mapper), others, lead):
            self._take(step)
            if self._is_over():
                return

    def proof(self) -> Proof:
        deadline, criterion = self._problem.deadline, self._criterion
        optimal, bound = self._precision.is_true_zero(self._plane), 0.0
        doubt = None if optimal else self._doubt()
        if not optimal and not doubt:
            bound = self._lower_bound()
            exact = criterion.measure(self._precision.exact_errors(self._plane))
            optimal = max(exact, self._value) <= bound * (1 + TOLERANCE)
            if not optimal and not deadline.cut_short:
                doubt = TOO_FINE if self._is_closed() else SPOILED
                # A subset that the search liked and its refit did not casts doubt on the rest.
                bound *= self._is_closed()
        if doubt:
            warn_unproved(doubt)
        optimal &= not deadline.interrupted
        value, bound = self._value**criterion.power, bound**criterion.power
        bound = value if optimal else bound
        trace = [(at, high, min(low, bound), nodes) for at, high, low, nodes in self._trace]
        trace.append((deadline.elapsed(), value, bound, self._nodes))
        gap = 1 - bound / value if value else 0.0
        return Proof(self._plane, optimal, bound, Details(gap=gap, nodes=self._nodes, trace=trace))

    def _doubt(self) -> str | None:
        if self._is_too_fine():
            return TOO_FINE
        if not self._shown and self._problem.deadline.cut_short:
            return None
        if self._shown - self._precision.margin * self._criterion.size > self._value * (
            1 + TOLERANCE
        ):
            return SPOILED  # A hyperplane in hand refutes the bound.
        return self._precision.doubt(self._value / self._criterion.size)

    def _is_too_fine(self) -> bool:
        return self._precision.margin * self._criterion.size >= self._value

    def _lower_bound(self) -> float:
        margin = self._precision.margin * self._criterion.size
        return max(min(self._shown, self._value) - margin, 0.0)

    def _is_closed(self) -> bool:
        return self._value <= self._shown * (1 + 0.75 * TOLERANCE)

    def _is_over(self) -> bool:
        return self._is_closed() or self._problem.deadline.reached()

    def _bound(self) -> float:
        return self._value / self._design.unit * (1 - IMPROVEMENT)

    def _residuals(self) -> Floats:
        plane = self._plane
        return (self._problem.points @ plane.normal + plane.offset) / self._design.unit

    def _bounding(self, context: Context) -> Iterator[Step]:
        yield from self._criterion.block_steps(context)
        for share in BOUNDING_SHARES:
            if share * self._value > self._shown:
                yield from self._tree_steps(share, SIDELINE, context.mapper)

    def _tree_steps(self, share: float, weight: float, mapper: Mapper) -> Iterator[Step]:
        table, errors = self._design.table, self._problem.errors(self._plane)
        tree = Tree(self._criterion.explore, table, errors, share * self._bound())
        while not tree.finished:
            tree.bound, before = min(tree.bound, self._bound()), tree.nodes
            rows, nodes = tree.advance(mapper), tree.nodes - before
            bound = tree.bound * (tree.finished and tree.sound)
            yield Step(nodes * node_values(table), nodes, bound, weight, rows)

    def _take(self, step: Step) -> None:
        self._nodes += step.nodes
        if step.rows is not None:
            self._offer(self._criterion.refit(as_mask(step.rows, self._problem.rows)))
        if step.bound * self._design.unit > self._shown:
            self._shown = step.bound * self._design.unit
            self._doubt()  # It is kept, and would overrun the time limit later.
            self._record()

    def _offer(self, plane: Hyperplane) -> None:
        if (value := self._criterion.measure(self._problem.errors(plane))) < self._value:
            self._plane, self._value = plane, value
            self._record()

    def _record(self) -> None:
        power = self._criterion.power
        value, bound = self._value**power, self._lower_bound() ** power
        _, high, low, _ = self._trace[-1] if self._trace else (0, math.inf, 0, 0)
        if value < high or bound - low > TRACED_RISE * (high - low):
            self._trace.append((self._problem.deadline.elapsed(), value, bound, self._nodes))


def as_mask(rows: Indices, length: int) -> Mask:
    return np.bincount(rows, minlength=length) > 0


def refined_least_squares(problem: Problem, rows: Mask) -> Hyperplane:
    """With a second fit to the residuals, so that an exact fit's errors come out as zero."""
    first = problem.least_squares(rows)
    points = problem.points[rows]
    points[:, -1] = -(points @ first.normal + first.offset)
    second = Problem(points, True, problem.fit_intercept).least_squares()
    return problem.hyperplane((first.normal + second.normal)[:-1], first.offset + second.offset)
