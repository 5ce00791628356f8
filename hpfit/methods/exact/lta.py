"""Least trimmed absolute deviations, proved by trying every fit through p rows.

The best fit is the LAD fit of the rows that it covers, and some LAD fit passes through p rows
(Hawkins and Olive 1999).
"""

import math
from functools import partial

import numpy as np

from hpfit.answer import Answer, Details, Moment
from hpfit.core.arrays import Indices
from hpfit.core.design import Design
from hpfit.core.kernels.elemental import LEAST_PIVOT
from hpfit.core.order import kth_smallest, smallest
from hpfit.core.precision import TOLERANCE, TOO_FINE, Precision, Proof, warn_unproved
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import ShapeError
from hpfit.methods.exact.kernels.vertices import try_subsets
from hpfit.methods.exact.proof import SPOILED, as_mask, each_response, refined_least_squares
from hpfit.methods.sampled.method import rough_plane
from hpfit.methods.start import Start, starting_plane

# Fits times rows: some hours of work.
MOST_VALUES = 10**13
# The tableaus grow as the square of this.
MOST_PARAMETERS = 100
VALUES_A_ROUND = 1 << 25
# A row is taken to depend on earlier ones if they leave less than this share of its predictors.
DEPENDENT = 1e-11


def fit_exact_lta(
    problem: Problem, coverage: float | None = None, start: Start | None = None
) -> Answer:
    """Minimise the sum of the h smallest absolute residuals."""
    _require_few_subsets(problem)
    if not problem.regression:
        return each_response(problem, partial(fit_exact_lta, coverage=coverage), coverage, start)
    search = _Enumeration(problem, problem.covered_rows(coverage))
    if start is not None:
        search.offer(starting_plane(problem, start))
    try:
        search.run()
    except KeyboardInterrupt:
        problem.deadline.interrupt()
    return search.result()


def _require_few_subsets(problem: Problem) -> None:
    rows, size = problem.rows, problem.parameters
    if size > MOST_PARAMETERS or math.comb(rows, size) * rows > MOST_VALUES:
        raise ShapeError(
            f"exact-lta tries every fit through {size:,} of the {rows:,} rows, which is too much "
            "work. Use mio-lta, or fast-lts."
        )


class _Enumeration:
    def __init__(self, problem: Problem, count: int) -> None:
        self._problem, self._count, self._design = problem, count, Design(problem)
        self._plane, self._value = (plane := rough_plane(problem, count)), self._sum(plane)
        # The least sum that the enumeration has seen, once it has seen them all.
        self._least: float | None = None
        self._nodes = 0
        self._trace: list[Moment] = [(problem.deadline.elapsed(), self._value, 0.0, 0)]

    def _sum(self, plane: Hyperplane) -> float:
        errors = self._problem.errors(plane)
        return float(errors[smallest(errors, self._count)].sum())

    def offer(self, plane: Hyperplane) -> None:
        if (value := self._sum(plane)) < self._value:
            self._plane, self._value = plane, value
            self._trace.append((self._problem.deadline.elapsed(), value, 0.0, self._nodes))

    def run(self) -> None:
        problem, table, unit = self._problem, self._design.table, self._design.unit
        size = self._design.parameters
        tableaus = np.empty(((size + 1) * (size + 2) // 2, problem.rows))
        tableaus[: size + 1] = table.T
        least_pivots = np.maximum(DEPENDENT * np.abs(table[:, :-1]).max(axis=1), LEAST_PIVOT)
        place, rows = np.append(np.full(size, -1), 0), np.full(size, -1)
        best = np.array([self._value, kth_smallest(problem.errors(self._plane), self._count)])
        best /= unit
        budget = max(VALUES_A_ROUND // problem.rows, 1)
        while place[-1] >= 0 and self._value > 0:
            if problem.deadline.reached():
                return
            before = best[0]
            self._nodes += try_subsets(
                tableaus, least_pivots, self._count, place, best, rows, budget
            )
            if best[0] < before:
                self.offer(self._through(rows))
        self._least = min(best[0] * unit, self._value)

    def _through(self, rows: Indices) -> Hyperplane:
        return refined_least_squares(self._problem, as_mask(rows, self._problem.rows))

    def _is_proved(self) -> bool:
        precision, count = Precision(self._problem, self._design, self._count), self._count
        if precision.is_true_zero(self._plane):
            return True
        if self._least is None:
            return False
        exact = np.sort(precision.exact_errors(self._plane))[:count].sum()
        # Rows with a lower sum have a lower mean error, and a root mean square under the second.
        doubt = precision.doubt(self._value / count) or precision.doubt(self._value / count**0.5)
        if not doubt and precision.margin * count > TOLERANCE / 2 * self._value:
            doubt = TOO_FINE
        if not doubt and max(exact, self._value) > self._least * (1 + TOLERANCE / 2):
            doubt = SPOILED
        if doubt:
            warn_unproved(doubt)
        return not doubt

    def result(self) -> Answer:
        deadline = self._problem.deadline
        optimal = not deadline.interrupted and self._is_proved()
        bound = self._value * optimal
        trace = [*self._trace, (deadline.elapsed(), self._value, bound, self._nodes)]
        details = Details(gap=float(bound < self._value), nodes=self._nodes, trace=trace)
        proof = Proof(self._plane, optimal, bound, details)
        return proof.answer(self._problem, self._value, self._count)
