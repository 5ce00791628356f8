"""What answers the questions that a user asks of a Fit."""

import pickle
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.problem import Problem
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.bootstrap import bootstrap
from hpfit.diagnostics.intervals.general import general_intervals
from hpfit.diagnostics.intervals.inference import COLUMNS, Inference
from hpfit.diagnostics.intervals.refit import Refit
from hpfit.diagnostics.summary.findings import INTERCEPT, Findings, fit_findings
from hpfit.diagnostics.summary.text import Summary, summarised
from hpfit.errors import InputError
from hpfit.inputs.frames import RowNames
from hpfit.inputs.options import checked_option
from hpfit.methods import find_method
from hpfit.methods.running import fit_points
from hpfit.result import ANSWERS, Fit

# A bootstrap interval has no width if it has this share of the default one.
NO_WIDTH = 1e-3
# The "method" of a plane that is one of several.
SEGMENT = "segment"

Progress = Callable[[range], Iterable[object]]


class Fitted(Assessment):
    """Nothing is computed until asked for. Pickles name this class, so it must stay here."""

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
    def _refit(self) -> Refit:
        return Refit(self)

    def inference(
        self, level: float, resamples: int | None, progress: Progress = iter
    ) -> Inference:
        level = checked_option("level", level)
        if resamples is None:
            return self._by_theory(level)
        resampled = self._bootstrap(level, progress(range(checked_option("bootstrap", resamples))))
        # Resamples of an exact fit all agree, whatever the data's resolution leaves open.
        usual = self._by_theory(level).figures
        flat = np.diff(resampled.figures[:, 2:])[:, 0] < NO_WIDTH * np.diff(usual[:, 2:])[:, 0]
        resampled.figures[flat, 1:] = usual[flat, 1:]
        return resampled

    def _by_theory(self, level: float) -> Inference:
        if self.sample.regression:
            return self._refit.intervals(level)
        kept = self.kept | (self.offers.least_squares == "general")
        return general_intervals(self.problem, kept, self.result.coef, level)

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
        resampled = bootstrap(problem, sample.weights, estimates, refit, turns, level)
        figures = np.full((len(sample.names) + 1, len(COLUMNS)), np.nan)
        figures[np.append(0, self.columns + 1)] = resampled.figures
        return resampled._replace(figures=figures)

    def findings(self, inference: Inference, bootstrap_hint: str = "bootstrap=1000") -> Findings:
        return fit_findings(self, inference, bootstrap_hint)

    def predictions(self, new: Any, level: float, kind: str) -> tuple[dict[str, Floats], RowNames]:
        level, kind = checked_option("level", level), checked_option("kind", kind)
        fitted, X, rows = self._at(new, "predict_interval", regression=True)
        reach = self._refit.reach(X, fitted, level, with_noise=kind == "prediction")
        return {"fitted": fitted, "low": fitted - reach, "high": fitted + reach}, rows

    def intervals(self, level: float, resamples: int | None) -> Any:
        import pandas as pd

        inference = self.inference(level, resamples)
        table = pd.DataFrame(inference.figures, [INTERCEPT, *self.sample.names], list(COLUMNS))
        table = table if self.sample.intercept else table.iloc[1:].copy()
        if inference.angle is not None:
            table.attrs["angle"] = inference.angle
        return table

    def predict_interval(self, new: Any, level: float, kind: str) -> Any:
        import pandas as pd

        columns, rows = self.predictions(new, level, kind)
        return pd.DataFrame(columns, rows.names)

    def summary(self, level: float, resamples: int | None, verbose: bool) -> Summary:
        return summarised([self.findings(self.inference(level, resamples))], verbose)

    def plot(self) -> Any:
        from hpfit.diagnostics.plots.fits import picture

        return picture([self])
