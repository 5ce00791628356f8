"""Fitting a sample, without the predictors that earlier ones determine."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.relations import NEARLY_COLLINEAR, are_determined
from hpfit.core.wording import counted
from hpfit.diagnostics.fitted import Fitted
from hpfit.diagnostics.mending import as_fitted, dependencies_of
from hpfit.diagnostics.notices import fit as notices
from hpfit.diagnostics.penalised import Penalised, turned_if_wide
from hpfit.inputs import collinearity
from hpfit.inputs.ranges import refusing_overflow
from hpfit.inputs.sample import Sample, inform, warn, warnings_are_heard
from hpfit.inputs.validation import require_columns
from hpfit.methods.entry import Method
from hpfit.methods.running import fit_points, mends_cells, without_impute
from hpfit.result import Fit

# "auto" takes seconds for a panel with 500, and the cost of each refit grows with their cube.
SLOW_DUMMIES = 900


class Fitter:
    """Says once what is odd about a sample, and then fits any number of methods to it.

    If those are all `penalised`, predictors may depend on each other, and that is not looked for.

    Attributes:
        dependent: The predictors that earlier ones determine. They get a coefficient of 0, unless
            that would leave none, or `every_column` says that the method must see them.
        relations: Those in words.
    """

    def __init__(self, sample: Sample, every_column: bool = False, penalised: bool = False) -> None:
        X, y, intercept = sample.X, sample.y, sample.intercept
        require_columns(X.shape[1], sample.regression)
        sample.require_in_range()
        self.sample, self._fitted = sample, np.arange(X.shape[1])
        self.dependent: list[int] = []
        self._left_out: dict[int, list[int]] = {}
        self._told: dict[str, set[str]] = {}  # For each method, so that a sweep says it once.
        self.relations, self._points = "", sample.points
        # With too few rows, the method says how many it needs.
        if len(X) >= X.shape[1] - (y is None) + intercept and not penalised:
            with refusing_overflow(sample.is_moderate):
                self._examine(every_column)

    def _examine(self, every_column: bool) -> None:
        sample = self.sample
        X, y, intercept = sample.X, sample.y, sample.intercept
        named = sample.encoding.named
        names = [f"'{name}'" if named else f"X[:, {at}]" for at, name in enumerate(sample.names)]
        if y is None:
            if message := collinearity.general_warning(X, names, intercept):
                warn(message)
        elif found := dependencies_of(sample):
            self.dependent, self.relations = list(found), collinearity.described(found, names)
            if every_column or len(found) == X.shape[1]:
                warn(f"{self.relations}. So the data do not fix those coefficients.")
            else:
                count = counted(len(found), "predictor")
                warn(f"Left out {count}, with coefficient 0: {self.relations}.")
                self._fitted, self._left_out = np.delete(self._fitted, self.dependent), found
                self._points = sample.points.take([*self._fitted, -1], axis=1)
        parameters = len(self._fitted) - (y is None) + intercept
        if len(X) - parameters < max(parameters, 4):
            inform(f"With {counted(len(X), 'row')}, outliers can hardly be told from the others.")

    @property
    def X(self) -> Floats:
        """The columns that methods get."""
        return self._points[:, : len(self._fitted)]

    def fit(self, method: Method, options: Mapping[str, Any]) -> Fitted:
        if (other := turned_if_wide(method, self.sample, self._points)) is not method:
            has_gaps = self.sample.gaps is not None and bool(self.sample.gaps.any())
            method, options = other, without_impute(options, has_gaps)
        fit_options = {**options, "fit_intercept": self.sample.intercept}
        sample, errors = self.sample, self.sample.errors
        if errors is not None and len(self._fitted) < len(sample.names):
            errors = errors.of_columns([*self._fitted, -1])
        if self._dummies >= SLOW_DUMMIES and not method.offers.least_squares:
            inform(
                f"With {self._dummies:,} dummies, '{method.name}' may take minutes or far more. "
                "'ols' is much quicker."
            )
        points = self._points
        measured = sample.measured[self._fitted] if mends_cells(method) else None
        if sample.gaps is not None:
            points = points.copy()
            points[:, :-1][sample.gaps[:, self._fitted]] = np.nan
        fit = fit_points(
            method, points, sample.regression, fit_options, sample.weights, errors, measured
        )
        with refusing_overflow(sample.is_moderate):
            return self._assessed(fit, method, fit_options)

    def _assessed(self, fit: Answer, method: Method, fit_options: dict[str, Any]) -> Fitted:
        if len(self._fitted) < len(self.sample.names):
            fit = self._widened_answer(fit)
            if fit.lower_bound and not self._left_out_exactly:
                warn(f"The fit is not proved optimal: {NEARLY_COLLINEAR}, and was left out.")
                fit = _without_proof(fit)
        cells = fit.details.cells
        sample = self.sample if cells is None else as_fitted(self.sample, cells, self._left_out)
        kind = Penalised if method.offers.penalised else Fitted
        fitted = kind(sample, method.name, fit_options, fit, self._fitted)
        told = self._told.setdefault(method.name, set())
        if fitted.details.repeated and "heaps" not in told:
            told.add("heaps")
            inform(notices.about_heaps(fitted.details.repeated))
        if (copies := np.count_nonzero(fitted.entries == 0)) and "copies" not in told:
            told.add("copies")
            inform(notices.about_copies(int(copies)))
        # Notices can cost more than a small fit. Those of extreme data may end in a refusal.
        wanted = warnings_are_heard() or not self.sample.is_moderate
        for subject, message in notices.about_fit(fitted) if wanted else ():
            if subject not in told:
                told.add(subject)
                warn(message)
        return fitted

    @cached_property
    def _dummies(self) -> int:
        return sum(len(levels) - 1 for levels in self.sample.encoding.levels.values())

    @cached_property
    def _left_out_exactly(self) -> bool:
        return are_determined(self.sample.X, self._fitted, self.sample.intercept)

    def _widened(self, values: Floats) -> Floats:
        """With zeros for what was left out. Entries after the coefficients stay at the end."""
        width, extra = len(self.sample.names), values.shape[-1] - len(self._fitted)
        wide = np.zeros((*values.shape[:-1], width + extra))
        wide[..., np.append(self._fitted, width + np.arange(extra))] = values
        return wide

    def _widened_answer(self, fit: Answer) -> Answer:
        rival, stages, hyperplanes = fit.details.rival, fit.details.stages, fit.details.hyperplanes
        cells = fit.details.cells
        return replace(fit, coef=self._widened(fit.coef)).with_details(
            cells=cells and cells._replace(columns=self._fitted[cells.columns]),
            rival=rival and rival._replace(coef=self._widened(rival.coef)),
            stages=stages and [stage._replace(coef=self._widened(stage.coef)) for stage in stages],
            hyperplanes=None if hyperplanes is None else self._widened(hyperplanes),
        )


def _without_proof(fit: Answer) -> Answer:
    if fit.details.trace is not None:
        trace = [(at, high, 0.0, nodes) for at, high, _, nodes in fit.details.trace]
        fit = fit.with_details(gap=1.0, trace=trace)
    status = "heuristic" if fit.status == "optimal" else fit.status
    return replace(fit, lower_bound=0.0, status=status)


def speaks_of_every_column(options: Mapping[str, Any]) -> bool:
    """Whether an option has an entry for each of the caller's columns."""
    nested = options.get("start_options")
    return (
        isinstance(options.get("start"), Fit)
        or options.get("constraints") is not None
        or (isinstance(nested, Mapping) and speaks_of_every_column(nested))
    )
