"""What every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Status = Literal["optimal", "heuristic", "time_limit"]


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted hyperplane.

    A regression is `y ≈ intercept + X @ coef`. A general fit is `intercept + X @ coef ≈ 0`, where
    `coef` has length 1 and its largest entry in magnitude is positive.

    Attributes:
        outliers: True for each row that lies too far from the hyperplane.
        objective: The method's own criterion at this hyperplane.
        lower_bound: A proved bound on the best possible objective, or None.
        status: "optimal" if proved, "time_limit" if the method was cut short, else "heuristic".
        details: What else the method reports, such as the stages of "cb".
    """

    coef: NDArray[np.float64]
    intercept: float
    outliers: NDArray[np.bool_] = field(repr=False)
    objective: float
    lower_bound: float | None
    status: Status
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)


@dataclass(frozen=True, eq=False)
class Location:
    """The centre of a cloud of points. The other fields mean what they do in a `Fit`."""

    center: NDArray[np.float64]
    outliers: NDArray[np.bool_] = field(repr=False)
    objective: float
    lower_bound: float | None
    status: Status
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
