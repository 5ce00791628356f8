"""A method's result beside its data: its residuals, the rows that it keeps, and their scale."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.answer import NO_CELLS, Answer, Cells, Details, spreads_at
from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.core.repeats import originals
from hpfit.core.stated import StatedErrors
from hpfit.core.weighting import Weighting
from hpfit.core.wording import counted, listed, row_ranges
from hpfit.diagnostics.estimable import Estimable
from hpfit.errors import InputError
from hpfit.inputs.encoding import encoded, offsets_at
from hpfit.inputs.frames import RowNames
from hpfit.inputs.sample import Sample, warn
from hpfit.methods import METHODS, offers_of
from hpfit.methods.cells.law import filled_in
from hpfit.methods.cells.method import causes_of_outliers
from hpfit.methods.entry import Offers

# Against the median row's. A row may be exact across the hyperplane, and weights must be finite.
LEAST_VARIANCE = 1e-24


@dataclass(frozen=True, eq=False)
class Assessment:
    """Arrays here have an entry for each row that was fitted. Nothing is computed until asked for.

    Attributes:
        sample: With the values that were fitted, in any cell that the method replaced.
        options: What the method was given, or None if a pickle could not hold that.
        columns: The coefficients that the method fitted. The others are 0.
    """

    sample: Sample
    method: str
    options: dict[str, Any] | None
    result: Answer
    columns: Indices

    @property
    def details(self) -> Details:
        return self.result.details

    @property
    def offers(self) -> Offers:
        return offers_of(self.method)

    @property
    def is_efficient(self) -> bool:
        """Whether the method's estimate needs no refit to be given intervals."""
        details = self.details
        return self.offers.efficient or None not in (details.scale, details.reach)

    @property
    def estimand(self) -> str | None:
        """What of the response a regression follows, if its method says."""
        if not self.sample.regression:
            return None
        if (quantile := self.details.quantile) is not None:
            return "median" if quantile == 0.5 else f"{quantile:g} quantile"
        if self.is_ols or self.sample.errors is not None:
            return "mean"
        return self.details.estimand

    @property
    def _is_auto_regression(self) -> bool:
        return self.method == "auto" and self.sample.regression and self.sample.errors is None

    @property
    def mended(self) -> Cells:
        """The cells that were replaced or filled in."""
        return (
            NO_CELLS
            if self.details.cells is None or self.method not in METHODS
            else self.details.cells
        )

    @property
    def filled_cells(self) -> Cells:
        return self.mended.among(np.isnan(self.mended.given))

    @cached_property
    def bad_cells(self) -> Cells:
        """Those that were replaced; or if that did not pay, those that made rows outliers."""
        if len(self.mended.rows) or not self._is_auto_regression:
            return self.mended.among(~np.isnan(self.mended.given))
        points = self.sample.points.take([*self.columns, -1], axis=1)
        cells = causes_of_outliers(points, self.result.outliers, self.sample.measured[self.columns])
        return cells._replace(columns=self.columns[cells.columns])

    @cached_property
    def entries(self) -> Indices:
        """How often each row was entered, where "auto" counts its copies once. Those have 0."""
        rows = len(self.sample.used)
        firsts = originals(self._weighting.problem) if self._is_auto_regression else None
        return np.bincount(np.arange(rows) if firsts is None else firsts, minlength=rows)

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
        return Weighting(self.problem, self._given_weights)

    @cached_property
    def _given_weights(self) -> Floats | None:
        """The caller's, less what the doubt in replaced cells took from them."""
        if (self.mended.weights == 1).all():
            return self.sample.weights
        shares = np.ones(len(self.sample.used))
        shares[self.mended.rows] = self.mended.weights
        return shares if self.sample.weights is None else shares * self.sample.weights

    @cached_property
    def whole_errors(self) -> StatedErrors | None:
        """The stated ones, with the excess that the fit found."""
        errors, found = self.sample.errors, self.details
        return errors and errors.with_excess(self.sample.regression, found.scatter, found.factor)

    @cached_property
    def weights(self) -> Floats | None:
        """Each row's precision against one whose error is `scale`, unless all are alike."""
        if (errors := self.whole_errors) is None:
            return (
                self._given_weights if self.details.precisions is None else self.details.precisions
            )
        normal = np.append(self.result.coef, [-1.0] * self.sample.regression)
        variances = errors.covariances_with(normal) @ normal
        return self.scale**2 / np.maximum(variances, LEAST_VARIANCE * self.scale**2)

    def spreads(self, X: Floats) -> Floats:
        """What the method found the errors' spread to be at these rows, against the usual one."""
        return spreads_at(self.details.spread or (), X[:, self.columns])

    @property
    def weighted_residuals(self) -> Floats:
        """Each times the root of its weight, which puts it in the units of `scale`."""
        weights = self.weights
        return self.residuals if weights is None else self.residuals * np.sqrt(weights)

    @property
    def is_ols(self) -> bool:
        """Whether it is a regression by least squares, or any fit by the least χ² of all rows."""
        if self.sample.errors is not None:
            return self.offers.least_squares is not None
        return self.offers.least_squares == "regression" and self.sample.regression

    @cached_property
    def kept(self) -> Mask:
        """Least squares has no notion of an outlier, so its usual figures are those of all rows."""
        return ~self.result.outliers | (self.is_ols or self.has_no_plane)

    @cached_property
    def counted(self) -> Mask:
        """The rows that its intervals rest on."""
        return self.kept | (self.offers.fits_all_rows and self.details.quantile is not None)

    @cached_property
    def estimable(self) -> Estimable:
        return Estimable(self.sample.X, self.counted, self.columns, self.sample.intercept)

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
        if self.is_ols:
            return self._kept_scale
        plane = self.problem.hyperplane(self.result.coef, self.result.intercept)
        least = self._weighting.problem.least_scale(self._weighting.scaled(plane))
        return max(self._kept_scale, least)

    @cached_property
    def _kept_scale(self) -> float:
        residuals = self.weighted_residuals[self.kept]
        return math.sqrt(np.square(residuals).sum() / max(len(residuals) - self.parameters, 1))

    @property
    def is_exact(self) -> bool:
        """Whether `scale` is 0. That seldom needs a look at the data's resolution."""
        return not ((self.details.scale is None and self._kept_scale) or self.scale)

    @property
    def r_squared(self) -> float:
        """The share of the kept responses' variation that the fit explains. NaN if none varies."""
        y = self.sample.points[self.kept, -1]
        if not len(y) or (np.ptp(y) if self.sample.intercept else np.abs(y).max()) == 0:
            return math.nan
        if self.details.quantile not in (None, 0.5):  # It is not meant to be near most rows.
            return math.nan
        given = self.sample.weights if self.details.spread else self.weights
        weights = np.ones(len(y)) if given is None else given[self.kept]
        residuals = self.residuals[self.kept]
        if self.details.quantile and self.sample.intercept:  # It is not meant to be the mean.
            residuals = residuals - np.average(residuals, weights=weights)
        total = weights @ np.square(y - np.average(y, weights=weights) * self.sample.intercept)
        return float(1 - np.square(residuals * np.sqrt(weights)).sum() / total)

    def predict(self, new: Any) -> Floats:
        return self._at(new, "predict", regression=True)[0]

    def distances(self, new: Any) -> Floats:
        return self._at(new, "distances", regression=False)[0]

    def _at(
        self, new: Any, question: str, regression: bool
    ) -> tuple[Floats, Floats, RowNames, Floats]:
        """The heights, the encoded rows, their names, and the variances that filling in adds."""
        self.require_task(question, regression)
        X, rows = encoded(self.sample.encoding, new, partly=self.sample.gaps is not None)
        # A user's own method may have grounds that the data lack, such as a penalty.
        if regression and self.method in METHODS:
            X = self._without_inestimable(X, rows)
        doubts = np.zeros(len(X))
        if self.sample.gaps is not None and self.details.moments:
            X, doubts = filled_in(X, self.details.moments, self.columns, self.result.coef)
        offsets = offsets_at(self.sample.encoding, new)
        return self.result.intercept + X @ self.result.coef + offsets, X, rows, doubts

    def require_task(self, question: str, regression: bool) -> None:
        if regression != self.sample.regression:
            other = (
                "a general fit: ask for `distances` or `intervals`"
                if regression
                else "a regression: use `predict`"
            )
            raise InputError(f"`{question}` does not apply to {other}.")

    def _without_inestimable(self, X: Floats, rows: RowNames) -> Floats:
        broken = self.estimable.broken_by(X)
        if not len(lost := np.flatnonzero(broken >= 0)):
            return X
        names = listed([f"'{self.sample.names[at]}'" for at in np.unique(broken[lost])])
        warn(
            f"No prediction for {counted(len(lost), 'row')} ({row_ranges(rows.at(lost), 10)}): it "
            f"needs the coefficient of {names}, which the kept rows do not fix, as when a cell of "
            "two categories is empty."
        )
        return np.where(broken[:, np.newaxis] < 0, X, np.nan)
