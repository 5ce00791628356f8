"""A method's result beside its data, which together answer a user's questions."""

import math
import pickle
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from numbers import Real
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.core.weighting import Weighting
from hpfit.diagnostics.bootstrap import bootstrap
from hpfit.diagnostics.findings import INTERCEPT, Findings, fit_findings
from hpfit.diagnostics.general import general_intervals
from hpfit.diagnostics.inference import COLUMNS, Inference
from hpfit.diagnostics.refit import Refit
from hpfit.diagnostics.summary import Summary, summarised
from hpfit.errors import InputError
from hpfit.inputs.encoding import encoded
from hpfit.inputs.frames import RowNames
from hpfit.inputs.options import checked_option
from hpfit.inputs.sample import Sample
from hpfit.methods import find_method
from hpfit.methods.running import fit_points
from hpfit.result import ANSWERS, Fit

# A bootstrap interval has no width if it has this share of the default one.
NO_WIDTH = 1e-3
# The "method" of a plane that is one of several.
SEGMENT = "segment"

Progress = Callable[[range], Iterable[object]]


@dataclass(frozen=True, eq=False)
class Fitted:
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

    def as_fit(self) -> Fit:
        """What a caller gets, with an entry for each row that was given."""
        result, as_given = self.result, self.sample.as_given
        fit = replace(result, outliers=as_given(result.outliers, False))
        vars(fit)[ANSWERS] = self
        return fit

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        try:
            pickle.dumps(self.options)
        except (pickle.PicklingError, AttributeError, TypeError):  # An own method takes anything.
            state["options"] = None
        return state

    @cached_property
    def _problem(self) -> Problem:
        return Problem(self.sample.points, self.sample.regression, self.sample.intercept)

    @cached_property
    def residuals(self) -> Floats:
        """Rounding error is set to zero, as it is when a method ranks the rows."""
        problem = self._problem
        plane = problem.hyperplane(self.result.coef, self.result.intercept)
        signed = plane.offset + problem.points @ plane.normal
        return np.copysign(problem.errors(plane), -signed if problem.regression else signed) + 0.0

    @cached_property
    def _weighting(self) -> Weighting:
        return Weighting(self._problem, self.sample.weights)

    @property
    def weighted_residuals(self) -> Floats:
        """Each times the root of its weight, which puts it in the units of `scale`."""
        weights = self.sample.weights
        return self.residuals if weights is None else self.residuals * np.sqrt(weights)

    @property
    def _is_ols(self) -> bool:
        return self.method == "ols" and self.sample.regression

    @cached_property
    def kept(self) -> Mask:
        """Least squares has no notion of an outlier, so its usual figures are those of all rows."""
        return ~self.result.outliers | (self._is_ols or self.has_no_plane)

    @property
    def has_no_plane(self) -> bool:
        return self.result.details.get("found") is False

    @property
    def parameters(self) -> int:
        return len(self.columns) - (not self.sample.regression) + self.sample.intercept

    @cached_property
    def scale(self) -> float:
        if isinstance(stated := self.result.details.get("scale"), Real):
            return float(stated)
        own = self.weighted_residuals[self.kept]
        scale = math.sqrt(np.square(own).sum() / max(len(own) - self.parameters, 1))
        if self._is_ols:
            return scale
        plane = self._problem.hyperplane(self.result.coef, self.result.intercept)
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

    @cached_property
    def _refit(self) -> Refit:
        return Refit(
            self._problem, self.sample.weights, self.columns, self.kept, self.result, self.method
        )

    def inference(
        self, level: float, resamples: int | None, progress: Progress = iter
    ) -> Inference:
        level = checked_option("level", level)
        if resamples is None:
            return self._by_theory(level)
        own = self._bootstrap(level, progress(range(checked_option("bootstrap", resamples))))
        # Resamples of an exact fit all agree, whatever the data's resolution leaves open.
        usual = self._by_theory(level).figures
        flat = np.diff(own.figures[:, 2:])[:, 0] < NO_WIDTH * np.diff(usual[:, 2:])[:, 0]
        own.figures[flat, 1:] = usual[flat, 1:]
        return own

    def _by_theory(self, level: float) -> Inference:
        if self.sample.regression:
            return self._refit.intervals(level)
        kept = self.kept | (self.method == "pca")
        return general_intervals(self._problem, kept, self.result.coef, level)

    def _bootstrap(self, level: float, turns: Iterable[object]) -> Inference:
        if self.method == SEGMENT:
            raise InputError("One of several planes cannot be bootstrapped. Fit its own rows.")
        if self.options is None:
            raise InputError("This Fit cannot be bootstrapped: its options could not be pickled.")
        sample, options = self.sample, self.options
        points = sample.points.take([*self.columns, *[-1] * sample.regression], axis=1)
        problem = Problem(points, sample.regression, sample.intercept, options.get("seed") or 0)
        method = find_method(self.method)
        refit = partial(fit_points, method, regression=sample.regression, options=options)
        estimates = np.append(self.result.intercept, self.result.coef[self.columns])
        own = bootstrap(problem, sample.weights, estimates, refit, turns, level)
        figures = np.full((len(sample.names) + 1, len(COLUMNS)), np.nan)
        figures[np.append(0, self.columns + 1)] = own.figures
        return own._replace(figures=figures)

    def findings(self, inference: Inference, bootstrap_hint: str = "bootstrap=1000") -> Findings:
        return fit_findings(self, inference, bootstrap_hint)

    def predict(self, new: Any) -> Floats:
        return self._at(new, "predict", regression=True)[0]

    def distances(self, new: Any) -> Floats:
        return self._at(new, "distances", regression=False)[0]

    def predictions(self, new: Any, level: float, kind: str) -> tuple[dict[str, Floats], RowNames]:
        level, kind = checked_option("level", level), checked_option("kind", kind)
        fitted, X, rows = self._at(new, "predict_interval", regression=True)
        reach = self._refit.reach(X, fitted, level, with_noise=kind == "prediction")
        return {"fitted": fitted, "low": fitted - reach, "high": fitted + reach}, rows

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

    def intervals(self, level: float, resamples: int | None) -> Any:
        import pandas as pd

        own = self.inference(level, resamples)
        table = pd.DataFrame(own.figures, [INTERCEPT, *self.sample.names], list(COLUMNS))
        table = table if self.sample.intercept else table.iloc[1:].copy()
        if own.angle is not None:
            table.attrs["angle"] = own.angle
        return table

    def predict_interval(self, new: Any, level: float, kind: str) -> Any:
        import pandas as pd

        columns, rows = self.predictions(new, level, kind)
        return pd.DataFrame(columns, rows.names)

    def summary(self, level: float, resamples: int | None) -> Summary:
        return summarised([self.findings(self.inference(level, resamples))])

    def plot(self) -> Any:
        from hpfit.diagnostics.plots import picture

        return picture([self])
