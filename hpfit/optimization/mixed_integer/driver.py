"""Running a mixed-integer model for a regression, and deciding what its answer proves."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hpfit.answer import Details, Moment
from hpfit.core.arrays import Floats
from hpfit.core.design import Design
from hpfit.core.order import median
from hpfit.core.precision import TOO_FINE, Precision, Proof, warn_unproved
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.errors import InputError, NoFitError
from hpfit.optimization.mixed_integer import solvers
from hpfit.optimization.mixed_integer.coordinates import GOOD_ERROR, INFINITE, Coordinates
from hpfit.optimization.mixed_integer.model import Ending, Model, Progress, Request

# The share by which the recomputed objective and the solver's bound may differ in a proof.
AGREEMENT = 1e-6
# A proof is made again if the errors came out this much smaller than the scaling expected.
RESCALE_BELOW = 1e-2
# A cold model is centred on a good fit only if the responses are this much larger than its errors.
RECENTRE_ABOVE = 1e4


@dataclass(frozen=True)
class Objective:
    """A sum of `terms` errors, each to the `power`; a quantile is one term.

    Attributes:
        count: How many rows it covers.
        model: From X, y and a starting β.
        polish: The exact best hyperplane for the rows that a given one covers.
    """

    count: int
    value: Callable[[Hyperplane], float]
    model: Callable[[Floats, Floats, Floats], Model]
    polish: Callable[[Hyperplane], Hyperplane]
    terms: int = 1
    power: int = 1

    def typical_error(self, value: float) -> float:
        return (value / self.terms) ** (1 / self.power)


class Limits(NamedTuple):
    """`matrix @ β ≤ sides`, for β the slopes and then the intercept."""

    matrix: Floats
    sides: Floats

    def allow(self, beta: Floats) -> bool:
        slack = 1e-9 * (np.abs(self.matrix) @ np.abs(beta) + np.abs(self.sides))
        return bool((self.matrix @ beta <= self.sides + slack).all())


class MixedIntegerSearch:
    """Every incumbent's objective is recomputed from its β, never read from the solver."""

    def __init__(
        self, problem: Problem, objective: Objective, solver: str, limits: Limits | None = None
    ) -> None:
        self._problem, self._objective = problem, objective
        self._solver, self._limits = solver, limits
        self._precision = Precision(problem, Design(problem), objective.count)
        self._best: Hyperplane | None = None
        self._value, self._bound, self._nodes = math.inf, 0.0, 0
        self._trace: list[Moment] = []
        self._about_start: dict[str, Any] = {"start_accepted": None}
        self._solver_used: str | None = None

    def run(
        self, start: Hyperplane | None, guide: Hyperplane, first_solution: bool = False
    ) -> Proof:
        """`guide` is a rough fit that sets the scale. Only `start` is offered as a solution."""
        if start is not None:
            self._about_start["start_objective"] = self._objective.value(start)
            self._about_start["start_accepted"] = None if self._offer(start) else False
            self._record()
        good = min(filter(None, (start, guide)), key=self._objective.value)
        error = self._good_error(good)
        ending = None
        while not self._is_exact() and not self._problem.deadline.reached():
            ending = self._solve(
                self._best or self._cold_origin(guide, error), error, first_solution
            )
            if ending.state != "optimal" or self._best is None:
                break
            self._offer(self._objective.polish(self._best))
            reached = self._objective.typical_error(self._value)
            if reached >= RESCALE_BELOW * error:
                break
            error, self._bound = reached, 0.0
            if not error:  # What is left is rounding, which sets no scale.
                break
        return self._outcome(ending)

    def _solve(self, origin: Hyperplane, error: float, first_solution: bool) -> Ending:
        problem, limits = self._problem, self._limits
        coordinates = Coordinates(problem, origin, error, keep_axes=limits is not None)
        size = coordinates.X.shape[1]
        model = self._objective.model(coordinates.X, coordinates.y, np.zeros(size))
        model.has_start = self._best is not None
        if limits is not None:
            matrix, sides = coordinates.limits(*limits)
            model.at_most([(matrix, np.arange(size)[np.newaxis])], sides)
        earlier_nodes = self._nodes
        to_objective = coordinates.unit**self._objective.power * coordinates.trusted

        def listen(progress: Progress) -> None:
            if progress.values is not None:
                self._offer(coordinates.plane(np.array(progress.values)), checked=True)
            if 0 < progress.bound < INFINITE:
                self._bound = max(self._bound, progress.bound * to_objective)
            self._nodes = earlier_nodes + progress.nodes
            self._record()

        request = Request(model, size, problem.deadline.remaining(), problem.seed, first_solution)
        ending = Ending("numerical_trouble", None)
        if coordinates.largest < INFINITE:
            self._solver_used, ending = solvers.solve(self._solver, request, listen)
        if self._about_start["start_accepted"] is None and "start_objective" in self._about_start:
            self._about_start["start_accepted"] = ending.start_accepted
        if ending.start_accepted is False:
            logging.getLogger("hpfit").warning(
                "The solver refused the start, and searched cold. The better fit is kept."
            )
        if ending.state == "numerical_trouble":
            self._bound = 0.0
            logging.getLogger("hpfit").warning(
                "The solver stopped in numerical trouble, so nothing is proved. Look for values "
                "of very different sizes, such as a missing-value code."
            )
        problem.deadline.cut_short = ending.state == "time_limit"
        return ending

    def _outcome(self, ending: Ending | None) -> Proof:
        if self._best is None:
            if ending is not None and ending.state == "infeasible" and self._limits is not None:
                raise InputError("No hyperplane meets the constraints.")
            if self._problem.deadline.cut_short:
                raise NoFitError(
                    "The time limit passed before the solver found any hyperplane. "
                    "Allow more time, or give a start."
                )
            raise NoFitError(f"The solver found no hyperplane: {ending and ending.state}.")
        if self._bound > (1 + AGREEMENT) * self._value:
            self._bound = 0.0  # A hyperplane in hand refutes it, so the solver lost its precision.
        if self._bound and (doubt := self._doubt()):
            warn_unproved(doubt)
            self._bound = 0.0
        self._trace = [(at, high, min(low, self._bound), n) for at, high, low, n in self._trace]
        agrees = self._bound >= (1 - AGREEMENT) * self._value
        optimal = self._is_exact() or (agrees and ending is not None and ending.state == "optimal")
        self._bound = self._value if optimal else min(self._bound, self._value)
        self._record()
        gap = 1 - self._bound / self._value if self._value else 0.0
        details = Details(
            solver=self._solver_used,
            gap=gap,
            nodes=self._nodes,
            trace=self._trace,
            other=self._about_start | ({} if self._solver_used else {"solver": None}),
        )
        return Proof(self._best, optimal, self._bound, details)

    def _doubt(self) -> str | None:
        """A solver's bound is for its own copy of the data, and to its own tolerances."""
        error = self._objective.typical_error(self._value)
        if self._precision.margin > AGREEMENT * error:
            return TOO_FINE
        return self._precision.doubt(error)

    def _offer(self, plane: Hyperplane, checked: bool = False) -> bool:
        """Keep the plane if it is allowed and the best so far."""
        if not (checked or self._limits is None or self._limits.allow(self._problem.beta(plane))):
            return False
        value = self._objective.value(plane)
        if value < self._value:
            self._best, self._value = plane, value
        return True

    def _record(self) -> None:
        value = None if self._best is None else self._value
        bound = min(self._bound, self._value)
        self._trace.append((self._problem.deadline.elapsed(), value, bound, self._nodes))

    def _is_exact(self) -> bool:
        """An objective of zero, to rounding, needs no further proof."""
        return (
            self._best is not None and not self._value and self._precision.is_true_zero(self._best)
        )

    def _is_zero(self, plane: Hyperplane) -> bool:
        error = self._objective.typical_error(self._objective.value(plane))
        return error <= 4 * ROUNDING * median(self._problem.magnitudes(plane))

    def _good_error(self, good: Hyperplane) -> float:
        if not self._is_zero(good):
            return self._objective.typical_error(self._objective.value(good))
        return float(np.std(self._problem.points[:, -1])) or GOOD_ERROR

    def _cold_origin(self, guide: Hyperplane, error: float) -> Hyperplane:
        """β = 0, which tells the solver nothing, unless that would cost the model its digits."""
        responses = median(np.abs(self._problem.points[:, -1]))
        if responses > RECENTRE_ABOVE * error:
            return guide
        return self._problem.plane_of(np.zeros(self._problem.parameters))
