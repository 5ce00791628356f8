"""What answers the questions that a user asks of a Fit."""

import pickle
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.diagnostics.agreement import RESAMPLES, bias_at, counted_from, require_two_assays
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.cells import bad_cell_mask
from hpfit.diagnostics.intervals.bands import Band, inverse, new_weights
from hpfit.diagnostics.intervals.bootstrap import as_series, bootstrap
from hpfit.diagnostics.intervals.dependence import Dependence
from hpfit.diagnostics.intervals.inference import COLUMNS, Inference, Uncertainty
from hpfit.diagnostics.intervals.theory import general_intervals, uncertainty_of
from hpfit.diagnostics.intervals.wald import covariance_of, term_tests, wald_test
from hpfit.diagnostics.summary.findings import Findings, fit_findings
from hpfit.diagnostics.summary.text import Summary, summarised
from hpfit.errors import InputError, suggestion
from hpfit.inputs.alignment import aligned, labels_of
from hpfit.inputs.frames import RowNames
from hpfit.inputs.hypotheses import INTERCEPT, hypothesis_of
from hpfit.inputs.options import checked_option
from hpfit.inputs.ranges import refusing_overflow
from hpfit.inputs.validation import as_floats
from hpfit.result import ANSWERS, Fit, Significance

# The "method" of a plane that is one of several.
SEGMENT = "segment"

Progress = Callable[[range], Iterable[object]]
Question = TypeVar("Question", bound=Callable[..., Any])


def _in_range(question: Question) -> Question:
    @wraps(question)
    def answer(fit: Assessment, *arguments: Any, **options: Any) -> Any:
        with refusing_overflow(fit.sample.is_moderate):
            return question(fit, *arguments, **options)

    return cast(Question, answer)


class Fitted(Assessment):
    """Nothing is computed until asked for."""

    def as_fit(self) -> Fit:
        """What a caller gets, with an entry for each row that was given."""
        outliers = self.sample.as_given(self.result.outliers, False)
        fit = replace(self.result, outliers=outliers).as_fit()
        vars(fit)[ANSWERS] = self
        return fit

    def bad_cell_mask(self) -> Mask:
        return bad_cell_mask(self)

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        state["result"] = self.result.as_fit()
        try:
            pickle.dumps(self.options)
        except (pickle.PicklingError, AttributeError, TypeError):  # An own method takes anything.
            state["options"] = None
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        parts = vars(state["result"]) | {"details": Details.of(state["result"].details)}
        vars(self).update(state, result=Answer(**parts))

    @cached_property
    def _by_default(self) -> Uncertainty:
        return uncertainty_of(self, Dependence())

    def _uncertainty(self, dependence: Dependence) -> Uncertainty:
        unsaid = all(part is None for part in dependence)
        return self._by_default if unsaid else uncertainty_of(self, dependence)

    def _asked_of_regression(self, question: str, clusters: Any, order: Any) -> Uncertainty:
        self.require_task(question, regression=True)
        return self._uncertainty(Dependence.of(self.sample, clusters, order))

    @_in_range
    def inference(
        self,
        level: float,
        resamples: int | None,
        progress: Progress = iter,
        clusters: Any = None,
        solve_for: str | None = None,
        order: Any = None,
    ) -> Inference:
        level = checked_option("level", level)
        dependence = Dependence.of(self.sample, clusters, order)
        solved = None if solve_for is None else self._column_to_solve_for(solve_for)
        if resamples is None:
            inference = self._by_theory(level, dependence, solved)
        elif self.method == SEGMENT:
            raise InputError("One of several planes cannot be bootstrapped. Fit its own rows.")
        else:
            turns = progress(range(checked_option("bootstrap", resamples)))
            inference = self._by_bootstrap(turns, level, dependence, solved)
        return inference._replace(dependence=dependence, solved=solved)

    def _by_bootstrap(
        self, turns: Iterable[object], level: float, dependence: Dependence, solved: int | None
    ) -> Inference:
        usual = self._by_theory(level, Dependence(order=False), solved).figures
        serial = self._by_theory(level, dependence, solved) if dependence.clusters is None else None
        resampled = bootstrap(self, turns, level, dependence.clusters, solved)
        return as_series(resampled, usual, serial) if serial and serial.memory else resampled

    def _column_to_solve_for(self, name: str) -> int:
        names = self.sample.names
        if self.sample.regression:
            raise InputError("Only a general fit can be solved for a column. This is a regression.")
        if str(name) not in names:
            raise InputError(
                f"There is no column '{name}' to solve for. {suggestion(str(name), names)}"
            )
        if not self.result.coef[names.index(str(name))]:
            raise InputError(f"The hyperplane cannot be solved for '{name}': its coefficient is 0.")
        return names.index(str(name))

    def _by_theory(self, level: float, dependence: Dependence, solved: int | None) -> Inference:
        if self.sample.regression:
            return self._uncertainty(dependence).intervals(level)
        return general_intervals(self, level, dependence.clusters, solved)

    @_in_range
    def findings(self, inference: Inference, bootstrap_hint: str = "bootstrap=1000") -> Findings:
        tests, sample = None, self.sample
        if sample.regression and not inference.resampled:
            terms = ({INTERCEPT: [-1]} if sample.intercept else {}) | dict(sample.encoding.groups)
            uncertainty = self._uncertainty(inference.dependence)
            found = term_tests(uncertainty, self.estimable, terms, len(sample.names))
            tests = [(name, terms[name], test) for name, test in found.items()]
        return fit_findings(self, inference, tests, bootstrap_hint)

    @_in_range
    def predictions(
        self,
        new: Any,
        level: float,
        kind: str,
        weights: Any = None,
        clusters: Any = None,
        order: Any = None,
    ) -> tuple[dict[str, Floats], RowNames]:
        level, kind = checked_option("level", level), checked_option("kind", kind)
        fitted, X, rows, doubts = self._at(new, "predict_interval", regression=True)
        band = Band(self, self._asked_of_regression("predict_interval", clusters, order), level)
        weights = aligned(weights, rows.names, "weights")
        heights = self.result.intercept + X @ self.result.coef  # Without any offset.
        weights = new_weights(self, weights, heights) if kind == "prediction" else None
        low, high = band.edges(X, weights, doubts)
        return {"fitted": fitted, "low": fitted + low, "high": fitted + high}, rows

    @_in_range
    def intervals(
        self, level: float, resamples: int | None, clusters: Any, solve_for: Any, order: Any
    ) -> Any:
        import pandas as pd

        inference = self.inference(level, resamples, iter, clusters, solve_for, order)
        names = [name for at, name in enumerate(self.sample.names) if at != inference.solved]
        table = pd.DataFrame(inference.figures, [INTERCEPT, *names], list(COLUMNS))
        table = table if self.sample.intercept else table.iloc[1:].copy()
        if inference.angle is not None:
            table.attrs["angle"] = inference.angle
        if self.details.scatter is not None and self.sample.errors is not None:
            from hpfit.diagnostics.intervals.stated import scatter_interval

            table.attrs["scatter"] = scatter_interval(self, inference.level)
        return table

    @_in_range
    def covariance(self, clusters: Any, order: Any) -> Any:
        import pandas as pd

        names, first = [INTERCEPT, *self.sample.names], int(not self.sample.intercept)
        uncertainty = self._asked_of_regression("covariance", clusters, order)
        covariance = covariance_of(uncertainty, self.estimable, len(names))
        return pd.DataFrame(covariance[first:, first:], names[first:], names[first:])

    @_in_range
    def test(self, text: Any, clusters: Any, order: Any) -> Significance:
        sample, uncertainty = self.sample, self._asked_of_regression("test", clusters, order)
        hypothesis = hypothesis_of(text, sample.names, sample.encoding.groups, sample.intercept)
        return wald_test(uncertainty, self.estimable, hypothesis)

    def predict_interval(
        self, new: Any, level: float, kind: str, weights: Any, clusters: Any, order: Any
    ) -> Any:
        import pandas as pd

        columns, rows = self.predictions(new, level, kind, weights, clusters, order)
        return pd.DataFrame(columns, rows.names)

    @_in_range
    def predict_inverse(self, y: Any, level: float, weights: Any, clusters: Any, order: Any) -> Any:
        import pandas as pd

        uncertainty = self._asked_of_regression("predict_inverse", clusters, order)
        readings = np.atleast_1d(as_floats(y, "y", missing=True))
        if readings.shape[1:] not in ((), (1,)):
            raise InputError(f"y must be one reading, or a list of them, not {readings.shape}.")
        band, readings = Band(self, uncertainty, checked_option("level", level)), readings.ravel()
        weights = aligned(weights, labels_of(y), "weights")
        columns = inverse(band, readings, new_weights(self, weights, readings))
        return pd.DataFrame(columns, RowNames.of(y, len(readings)).names)

    @_in_range
    def biases(self, at: Any, level: float, clusters: Any, order: Any) -> dict[str, Floats]:
        require_two_assays(self.sample)
        values = np.atleast_1d(as_floats(at, "at"))
        if values.ndim > 1:
            raise InputError(f"at must be one value, or a list of them, not {values.shape}.")
        bias, level = bias_at(self, values), checked_option("level", level)
        if self.offers.ranks:
            moved = (counted_from(self, value) for value in values)
            found = (
                each.inference(level, RESAMPLES, iter, clusters, None, order) for each in moved
            )
            low, high = np.reshape([each.figures[0, 2:] for each in found], (-1, 2)).T
        else:
            band = Band(self, self._asked_of_regression("bias", clusters, order), level)
            low, high = bias + np.array(band.edges(values[:, np.newaxis], None))
        return {"at": values, "bias": bias, "low": low, "high": high}

    def bias(self, at: Any, level: float, clusters: Any, order: Any) -> Any:
        import pandas as pd

        return pd.DataFrame(self.biases(at, level, clusters, order)).set_index("at")

    def summary(
        self,
        level: float,
        resamples: int | None,
        verbose: bool,
        clusters: Any,
        solve_for: Any,
        order: Any,
    ) -> Summary:
        inference = self.inference(level, resamples, iter, clusters, solve_for, order)
        return summarised([self.findings(inference)], verbose)

    def plot(self, agreement: bool) -> Any:
        from hpfit.diagnostics.plots.fits import picture

        return picture([self], agreement)
