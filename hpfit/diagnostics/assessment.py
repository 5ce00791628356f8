"""A method's result beside its data: its residuals, the rows that it keeps, and their scale."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.core.weighting import Weighting
from hpfit.details import Details
from hpfit.errors import InputError
from hpfit.inputs.encoding import encoded
from hpfit.inputs.frames import RowNames
from hpfit.inputs.sample import Sample
from hpfit.methods import offers_of
from hpfit.methods.entry import Offers
from hpfit.result import Fit


@dataclass(frozen=True, eq=False)
class Assessment:
    """Arrays here have an entry for each row that was fitted. Nothing is computed until asked for.

    Attributes:
        options: What the method was given, or None if a pickle could not hold that.
        columns: The coefficients that the method fitted. The others are 0.
    """

    sample: Sample
    method: str
    options: dict[str, Any] | None
    result: Fit
    columns: Indices

    @cached_property
    def details(self) -> Details:
        return Details.of(self.result.details)

    @property
    def offers(self) -> Offers:
        return offers_of(self.method)

    @property
    def is_efficient(self) -> bool:
        """Whether the method's estimate needs no refit to be given intervals."""
        details = self.details
        return self.offers.efficient or None not in (details.scale, details.reach)

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.sample.points, self.sample.regression, self.sample.intercept)

    @cached_property
    def residuals(self) -> Floats:
        """Rounding error is set to zero, as it is when a method ranks the rows."""
        problem = self.problem
        plane = problem.hyperplane(self.result.coef, self.result.intercept)
        signed = plane.offset + problem.points @ plane.normal
        return np.copysign(problem.errors(plane), -signed if problem.regression else signed) + 0.0

    @cached_property
    def _weighting(self) -> Weighting:
        return Weighting(self.problem, self.sample.weights)

    @property
    def weighted_residuals(self) -> Floats:
        """Each times the root of its weight, which puts it in the units of `scale`."""
        weights = self.sample.weights
        return self.residuals if weights is None else self.residuals * np.sqrt(weights)

    @property
    def is_ols(self) -> bool:
        return self.offers.least_squares == "regression" and self.sample.regression

    @cached_property
    def kept(self) -> Mask:
        """Least squares has no notion of an outlier, so its usual figures are those of all rows."""
        return ~self.result.outliers | (self.is_ols or self.has_no_plane)

    @property
    def has_no_plane(self) -> bool:
        return self.details.found is False

    @property
    def parameters(self) -> int:
        return len(self.columns) - (not self.sample.regression) + self.sample.intercept

    @cached_property
    def scale(self) -> float:
        if (stated := self.details.scale) is not None:
            return float(stated)
        residuals = self.weighted_residuals[self.kept]
        scale = math.sqrt(np.square(residuals).sum() / max(len(residuals) - self.parameters, 1))
        if self.is_ols:
            return scale
        plane = self.problem.hyperplane(self.result.coef, self.result.intercept)
        return max(scale, self._weighting.problem.least_scale(self._weighting.scaled(plane)))

    @property
    def r_squared(self) -> float:
        """The share of the kept responses' variation that the fit explains. NaN if none varies."""
        y = self.sample.points[self.kept, -1]
        if not len(y) or (np.ptp(y) if self.sample.intercept else np.abs(y).max()) == 0:
            return math.nan
        weights = np.ones(len(y)) if self.sample.weights is None else self.sample.weights[self.kept]
        total = weights @ np.square(y - np.average(y, weights=weights) * self.sample.intercept)
        return float(1 - np.square(self.weighted_residuals[self.kept]).sum() / total)

    def predict(self, new: Any) -> Floats:
        return self._at(new, "predict", regression=True)[0]

    def distances(self, new: Any) -> Floats:
        return self._at(new, "distances", regression=False)[0]

    def _at(self, new: Any, question: str, regression: bool) -> tuple[Floats, Floats, RowNames]:
        if regression != self.sample.regression:
            other = (
                "a general fit: ask for `distances`"
                if regression
                else "a regression: use `predict`"
            )
            raise InputError(f"`{question}` does not apply to {other}.")
        X, rows = encoded(self.sample.encoding, new)
        return self.result.intercept + X @ self.result.coef, X, rows
