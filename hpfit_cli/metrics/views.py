"""The two arguments of a metric."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit_cli.collections.dataset import Dataset

# Errors below this share of the inliers' spread are zero, whatever the data's units.
NEGLIGIBLE = 1e-10
# What a stored answer passes on to the library's `Fit`.
INFERENCE = (
    *("intervals", "covariance", "test", "predict_interval", "predict_inverse"),
    *("scale", "scatter", "estimand", "names", "bad_cells"),
)


class MissingError(AttributeError):
    """A metric cannot be had, for the reason given. As an AttributeError it lets `hasattr` work."""


class Bounds(NamedTuple):
    """The inliers' squared error from the true hyperplane (bnd1) and from their own (bnd2).

    A sum of squares counts as 0 up to `zero`.
    """

    bnd1: float | None
    bnd2: float
    zero: float


class Data:
    """A dataset with its truth. Asking for a part that it lacks raises MissingError."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset, self.parameters = dataset, dataset.parameters
        self.X, self.y = dataset.arguments()
        coef, intercept = dataset.true_plane or (None, None)
        truth = {"inliers": dataset.inliers, "coef": coef, "intercept": intercept}
        known = {name: each for name, each in truth.items() if each is not None}
        self._parts = {name: _read_only(each) for name, each in {**dataset.extras, **known}.items()}

    def __getattr__(self, name: str) -> Any:
        if name in (parts := vars(self).get("_parts", {})):
            return parts[name]
        if hasattr(Data, name):  # Python comes here too when a property lacks something.
            return object.__getattribute__(self, name)
        remedy = ", which `folds` gives" * name.endswith("_test")
        raise MissingError(f"the data have no `{name}`{remedy}")

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.dataset.points, self.dataset.regression)

    @cached_property
    def inlier_count(self) -> int:
        return int(np.count_nonzero(self.inliers))

    def errors_from(self, coef: Floats, intercept: float | None) -> Floats:
        """Each row's absolute residual, or in a general fit its distance."""
        if intercept is None:
            raise MissingError("a centre is no hyperplane")
        return self.problem.errors(self.problem.hyperplane(np.array(coef, float), intercept))

    def inlier_squares(self, errors: Floats) -> float:
        return float(np.square(errors[self.inliers]).sum())

    @cached_property
    def error_bounds(self) -> Bounds:
        problem, plane = self.problem, self.dataset.true_plane
        if self.inlier_count < problem.parameters:
            raise MissingError(
                f"only {self.inlier_count} rows are labelled inliers, too few to fix a hyperplane "
                f"in {problem.columns} columns"
            )
        best: Hyperplane = problem.least_squares(self.dataset.inliers)
        bnd1 = None if plane is None else self.inlier_squares(self.errors_from(*plane))
        return Bounds(bnd1, self.inlier_squares(problem.errors(best)), self.zero_squares)

    @cached_property
    def zero_squares(self) -> float:
        measured = self.dataset.points[self.inliers]
        if self.dataset.regression:
            measured = measured[:, -1:]
        spread = np.square(measured - measured.mean(axis=0)).sum()
        return float(NEGLIGIBLE**2 * spread + ROUNDING**2 * np.square(measured).sum())


@dataclass(frozen=True, eq=False)
class StoredAnswer:
    """A method's answer as the store keeps it, so that a metric sees the same now and later.

    A location method has its centre in `coef`. `as_fit` is handed in, so that only the metrics
    which call it depend on the code of the diagnostics.
    """

    data: Data = field(repr=False)
    coef: Floats
    intercept: float
    outliers: Mask = field(repr=False)
    seconds: float = 0.0
    status: str | None = None
    objective: float | None = None
    lower_bound: float | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    stored_details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    as_fit: Callable[[], Any] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        self.coef.flags.writeable = self.outliers.flags.writeable = False

    def __getattr__(self, name: str) -> Any:
        if name in INFERENCE and self.as_fit:
            return getattr(self.as_fit(), name)
        return object.__getattribute__(self, name)

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    @cached_property
    def details(self) -> dict[str, Any]:
        return _with_arrays(self.stored_details)

    @cached_property
    def errors(self) -> Floats:
        return _read_only(self.data.errors_from(self.coef, self.intercept))


def _read_only(value: Any) -> Any:
    """The next metric gets the same array."""
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return value


def _with_arrays(value: Any) -> Any:
    """Lists of numbers become arrays again."""
    if isinstance(value, Mapping):
        return {key: _with_arrays(each) for key, each in value.items()}
    if not isinstance(value, list):
        return value
    items = [_with_arrays(each) for each in value]
    shapes = {np.shape(e) if isinstance(e, int | float | np.ndarray) else None for e in items}
    return items if None in shapes or len(shapes) > 1 else _read_only(np.array(items))
