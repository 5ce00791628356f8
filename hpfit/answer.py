"""What a method hands over, with typed details. Users, stores and pickles have them as a dict."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpfit.result import Fit, Location, Status

_Floats = NDArray[np.float64]
_Mask = NDArray[np.bool_]


class Rival(NamedTuple):
    """A quite different hyperplane that is nearly as good, and the start that led to it."""

    start: str
    coef: _Floats
    intercept: float
    outliers: _Mask
    scale: float


class Tail(NamedTuple):
    """The skewed Student's t that the errors were fitted by. Weights fade to 0 at `reach`."""

    freedom: float
    skew: float
    scale: float
    reach: float
    mode: float


class SpreadTerm(NamedTuple):
    """A part of the logarithm of the errors' spread: `logs` where `X @ direction` is at `knots`."""

    direction: _Floats
    knots: _Floats
    logs: _Floats


def spreads_at(terms: Sequence[SpreadTerm], X: _Floats) -> _Floats:
    logs = (np.interp(X @ term.direction, term.knots, term.logs) for term in terms)
    return np.exp(sum(logs, np.zeros(len(X))))


class Cells(NamedTuple):
    """Cells of the predictors that were fitted as `expected`. A missing one was `given` as NaN.

    `weights` has, for each cell, the factor on its row's weight that allows for the doubt.
    """

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    given: _Floats
    expected: _Floats
    weights: _Floats

    def among(self, chosen: _Mask | NDArray[np.int64]) -> "Cells":
        return Cells._make(part[chosen] for part in self)


NO_CELLS = Cells(np.empty(0, np.int64), np.empty(0, np.int64), *np.empty((3, 0)))


class Moments(NamedTuple):
    """Those of the predictors, from which a cell that a row lacks is filled in."""

    mean: _Floats
    covariance: _Floats


class PenaltyPath(NamedTuple):
    """At each penalty, the held-out error and the standardised slopes of the leading `terms`."""

    penalties: _Floats
    errors: _Floats
    terms: NDArray[np.int64]
    slopes: _Floats


class Stage(NamedTuple):
    """One of CB's fits, with its count of close rows. A store has `dropped` as row numbers."""

    name: str
    coef: _Floats
    intercept: float
    abm: int
    dropped: _Mask


# Seconds, the best objective if there is one yet, the lower bound, and the nodes so far.
Moment = tuple[float, float | None, float, int]

# The type that a dict's value must have to be relied on, and how the nested ones are read.
_KINDS: dict[str, Any] = {
    **dict.fromkeys(("scale", "reach", "scatter", "factor", "reduced_chi_square"), Real),
    **dict.fromkeys(("penalty", "l1_ratio"), Real),
    "refitted": bool,
    "held_out": np.ndarray,
    "path": Mapping,
    **dict.fromkeys(("share", "threshold", "repeated", "euclidean_gamma", "gap", "nodes"), Real),
    **dict.fromkeys(("candidates", "hyperplanes", "leverage", "trace"), np.ndarray | list),
    **dict.fromkeys(("robustness", "precisions"), np.ndarray),
    **dict.fromkeys(("start", "solver", "estimand", "shape"), str),
    **dict.fromkeys(("found", "interrupted", "curved"), bool),
    **dict.fromkeys(("tail", "rival", "cells", "moments"), Mapping),
    **dict.fromkeys(("stages", "spread"), list),
    "quantile": Real,
}
_RECORDS: dict[str, Callable[[Any], Any]] = {
    "tail": lambda value: Tail(**value),
    "path": lambda value: PenaltyPath(**value),
    "rival": lambda value: Rival(**value),
    "cells": lambda value: Cells(**value),
    "moments": lambda value: Moments(**value),
    "stages": lambda value: [Stage(**each) for each in value],
    "spread": lambda value: [SpreadTerm(**each) for each in value],
}


@dataclass(frozen=True, eq=False)
class Details:
    """A part is None where a method has none.

    Attributes:
        scale: The method's estimate of the errors' standard deviation.
        reach: It ends in a bisquare M-estimate, whose weights are 0 from this residual on.
        estimand: What of the response a regression follows: its "mean" or its "median".
        quantile: It ends in the regression quantile of this level, on the rows that it keeps.
        shape: The errors are "skewed" or "heavy-tailed", and were judged as such.
        curved: The rows lie about a curved surface, and were judged by their distance from that.
        spread: The errors' spread follows these terms. `precisions` are the weights that gave.
        tail, robustness: It ends in a fit under heavy tails, which gave each row this weight.
        precisions: Each row's against one whose error is `scale`, if it finds that they differ.
        cells, moments: It fitted other values in these cells, which followed from these moments.
        scatter, factor: The spread beyond stated errors: added to them, or multiplying them.
        reduced_chi_square: That of the kept rows, by the stated errors alone.
        penalty, l1_ratio, refitted, path: What a penalised fit chose, and from what.
        held_out: Each row's weighted residual from such a fit that did not see the row.
        start: Which of its starts won.
        found, share, threshold: Whether a hyperplane stands out, and if so the share of the rows
            within that distance of it.
        repeated: So many rows were left out, because they repeat one point.
        euclidean_gamma: A general fit's quantile error, as a distance.
        candidates: For each response, a row with a normal and then an offset.
        hyperplanes: Those that scored the rows, in the same form.
        outlyingness: Each row's error in scales, before the last refit.
        distances: Each row's from a centre, where they are not those of a plain norm.
        weights: Each row's in a centre's linear program.
        leverage: The rows that may be trimmed.
        solver, gap, nodes, trace: How far a search for a proof got.
        interrupted: The user stopped it.
        other: What only people read, and anything that has not the type of its key.
    """

    scale: float | None = None
    reach: float | None = None
    estimand: str | None = None
    quantile: float | None = None
    shape: str | None = None
    curved: bool | None = None
    spread: Sequence[SpreadTerm] | None = None
    tail: Tail | None = None
    robustness: _Floats | None = None
    precisions: _Floats | None = None
    cells: Cells | None = None
    moments: Moments | None = None
    scatter: float | None = None
    factor: float | None = None
    reduced_chi_square: float | None = None
    rival: Rival | None = None
    penalty: float | None = None
    l1_ratio: float | None = None
    refitted: bool | None = None
    path: PenaltyPath | None = None
    held_out: _Floats | None = None
    start: str | None = None
    found: bool | None = None
    share: float | None = None
    threshold: float | None = None
    repeated: int | None = None
    euclidean_gamma: float | None = None
    stages: Sequence[Stage] | None = None
    candidates: _Floats | None = None
    hyperplanes: _Floats | None = None
    outlyingness: _Floats | None = None
    distances: _Floats | None = None
    weights: _Floats | None = None
    leverage: _Mask | None = None
    solver: str | None = None
    gap: float | None = None
    nodes: int | None = None
    trace: Sequence[Moment] | None = None
    interrupted: bool | None = None
    other: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, plain: Mapping[str, Any]) -> "Details":
        """A user's method may give any value under any key."""
        known = {}
        for name, each in plain.items():
            if isinstance(each, _KINDS.get(name, ())):
                with suppress(TypeError):
                    known[name] = _RECORDS[name](each) if name in _RECORDS else each
        return cls(**known, other={name: each for name, each in plain.items() if name not in known})

    def as_dict(self) -> dict[str, Any]:
        parts = {name: part for name, part in vars(self).items() if part is not None}
        for name in ("tail", "rival", "cells", "moments", "path"):
            parts |= {name: parts[name]._asdict()} if name in parts else {}
        for name in ("stages", "spread"):
            parts |= {name: [each._asdict() for each in parts[name]]} if name in parts else {}
        return {**parts.pop("other"), **parts}

    def without_bulk(self) -> "Details":
        """Without the arrays that would outweigh the rest of a stored row."""
        lean = replace(self, candidates=None, hyperplanes=None, cells=None, moments=None)
        lean = replace(lean, path=None, held_out=None)
        return replace(lean, outlyingness=None, robustness=None, weights=None)


NO_DETAILS = Details()


@dataclass(frozen=True, eq=False)
class Answer:
    """The fields are those of a `Fit`. A location method has its centre in `coef`."""

    coef: _Floats
    intercept: float
    outliers: _Mask
    objective: float
    lower_bound: float | None
    status: Status
    details: Details

    def with_details(self, **parts: Any) -> "Answer":
        return replace(self, details=replace(self.details, **parts))

    def as_fit(self) -> Fit:
        proof = self.objective, self.lower_bound, self.status
        return Fit(self.coef, self.intercept, self.outliers, *proof, self.details.as_dict())

    def as_location(self) -> Location:
        proof = self.objective, self.lower_bound, self.status
        return Location(self.coef, self.outliers, *proof, self.details.as_dict())
