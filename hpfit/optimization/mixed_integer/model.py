"""A mixed-integer model as plain arrays, which either solver can load, and their answers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices

# Coefficients and the variables that they multiply. Both broadcast to (constraints, terms).
Terms = tuple[Floats | float, Indices]


class Constraints(NamedTuple):
    """Row i says that `coefficients[i] @ x[variables[i]]` equals, or is at most, `sides[i]`."""

    coefficients: Floats
    variables: Indices
    sides: Floats
    equal: bool


class Variables(NamedTuple):
    """A run of variables. Each adds `cost` times itself, or its square, to the objective."""

    indices: Indices
    lower: float
    binary: bool
    cost: float
    squared: bool


class Completion(NamedTuple):
    """For a model in which any β, its first variables, extends to a solution.

    Attributes:
        value: The objective of that solution, from β.
        model: The same model again, with that solution as its start.
    """

    value: Callable[[Floats], float]
    model: Callable[[Floats], "Model"]


@dataclass
class Model:
    """Minimise the variables' costs. `exclusive` holds SOS-1 pairs: at most one of each is not 0.

    `start` has a value for every variable, which counts only if `has_start`.
    """

    variables: list[Variables] = field(default_factory=list)
    constraints: list[Constraints] = field(default_factory=list)
    exclusive: list[tuple[int, int]] = field(default_factory=list)
    start: list[float] = field(default_factory=list)
    has_start: bool = False
    completion: Completion | None = None

    def add(
        self,
        start: Floats,
        *,
        free: bool = False,
        binary: bool = False,
        cost: float = 0.0,
        squared: bool = False,
    ) -> Indices:
        """One variable for each starting value, as a column. They are nonnegative unless free."""
        indices = np.arange(len(self.start), len(self.start) + len(start))
        self.start += start.astype(float).tolist()
        self.variables.append(Variables(indices, -np.inf if free else 0.0, binary, cost, squared))
        return indices[:, np.newaxis]

    def equal(self, terms: list[Terms], sides: Floats) -> None:
        self._constrain(terms, sides, equal=True)

    def at_most(self, terms: list[Terms], sides: Floats) -> None:
        self._constrain(terms, sides, equal=False)

    def exclude(self, first: Indices, second: Indices) -> None:
        self.exclusive += zip(first.ravel().tolist(), second.ravel().tolist(), strict=True)

    def _constrain(self, terms: list[Terms], sides: Floats, equal: bool) -> None:
        shapes = [(len(sides), variables.shape[1]) for _, variables in terms]
        coefficients, variables = (
            np.hstack(
                [np.broadcast_to(part, shape) for part, shape in zip(parts, shapes, strict=True)]
            )
            for parts in zip(*terms, strict=True)
        )
        self.constraints.append(Constraints(coefficients.astype(float), variables, sides, equal))


class Request(NamedTuple):
    """Solve for up to `seconds`. Incumbents are reported by their first `reported` variables."""

    model: Model
    reported: int
    seconds: float
    seed: int
    first_solution: bool


class Progress(NamedTuple):
    """The state of a search. `values` is set when it has a new incumbent."""

    bound: float
    nodes: int
    values: list[float] | None = None


class Ending(NamedTuple):
    """`state` is "optimal", "infeasible", "time_limit", "numerical_trouble" or a solver's own."""

    state: str
    start_accepted: bool | None


Listener = Callable[[Progress], None]
