"""What can be said of a penalised fit. All of it rests on held-out residuals."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.first_use import compile_unless_small
from hpfit.core.order import kth_smallest
from hpfit.diagnostics.estimable import Estimable
from hpfit.diagnostics.fitted import Fitted, Progress
from hpfit.diagnostics.intervals.bands import new_weights
from hpfit.diagnostics.intervals.dependence import Dependence
from hpfit.diagnostics.intervals.inference import COLUMNS, Inference, Uncertainty, t_quantile
from hpfit.diagnostics.summary.findings import Findings, fit_findings
from hpfit.errors import InputError
from hpfit.inputs.alignment import aligned
from hpfit.inputs.frames import RowNames
from hpfit.inputs.options import checked_option
from hpfit.inputs.ranges import refusing_overflow
from hpfit.inputs.sample import Sample, inform
from hpfit.methods import method_for
from hpfit.methods.entry import Method

_NO_INTERVALS = (
    "Coefficients get no intervals or tests, since these rows both chose and fitted them. "
    "Prediction intervals come from held-out residuals, and assume independent rows."
)


def turned_if_wide(method: Method, sample: Sample, points: Floats) -> Method:
    """The method that will fit these columns of the sample, with a notice if it is another."""
    if sample.errors is not None:
        return method
    if (other := method_for(method, points, sample.regression, sample.intercept)) is not method:
        inform(
            f"{len(points):,} rows are too few for the usual search among {points.shape[1] - 1:,} "
            f"predictors, so '{method.name}' turns to '{other.name}', which penalises the slopes."
        )
        compile_unless_small(points.shape, other.runs_uncompiled)
    return other


class _Everything(Estimable):
    """A penalty fixes every coefficient."""

    def __init__(self) -> None:
        self._relations = []


class Penalised(Fitted):
    @cached_property
    def estimable(self) -> Estimable:
        return _Everything()

    @property
    def held_out(self) -> Floats:
        assert self.details.held_out is not None
        return self.details.held_out

    @property
    def r_squared(self) -> float:
        y, weights = self.sample.points[self.kept, -1], self.weights
        weights = np.ones(len(y)) if weights is None else weights[self.kept]
        if (np.ptp(y) if self.sample.intercept else np.abs(y).max()) == 0:
            return math.nan
        total = weights @ np.square(y - np.average(y, weights=weights) * self.sample.intercept)
        return float(1 - np.square(self.held_out[self.kept]).sum() / total)

    @property
    def sizes(self) -> Floats:
        """Each slope's, for a standard deviation of its column among the kept rows."""
        return (self.sample.X[self.kept] * self.result.coef).std(axis=0)

    def _uncertainty(self, dependence: Dependence) -> Uncertainty:
        raise InputError(f"'{self.method}' cannot answer that. {_NO_INTERVALS}")

    def _require_independence(self, clusters: Any, order: Any) -> None:
        if clusters is not None or not (order is None or order is False):
            raise InputError(f"'{self.method}' takes no clusters or order. {_NO_INTERVALS}")

    def inference(
        self,
        level: float,
        resamples: int | None,
        progress: Progress = iter,
        clusters: Any = None,
        solve_for: str | None = None,
        order: Any = None,
    ) -> Inference:
        self._require_independence(clusters, order)
        if solve_for is not None:
            self._column_to_solve_for(solve_for)
        if resamples is not None:
            raise InputError(f"'{self.method}' takes no bootstrap. {_NO_INTERVALS}")
        figures = np.full((len(self.result.coef) + 1, len(COLUMNS)), np.nan)
        return Inference(figures, checked_option("level", level), int(self.kept.sum()))

    def intervals(self, *_: Any) -> Any:
        raise InputError(f"'{self.method}' cannot answer that. {_NO_INTERVALS}")

    def findings(self, inference: Inference, bootstrap_hint: str = "") -> Findings:
        findings, details = fit_findings(self, inference, None, bootstrap_hint), self.details
        findings["inference"] |= {"kind": "none", "assumes": _NO_INTERVALS, "terms": []}
        names, order = list(findings["coefficients"]), np.argsort(-self.sizes, kind="stable")
        findings["penalised"] = {
            "penalty": details.penalty,
            "l1_ratio": details.l1_ratio,
            "refitted": details.refitted,
            "predictors": len(names),
            "chosen": [names[at] for at in order if self.result.coef[at]],
        }
        return findings

    def predictions(
        self,
        new: Any,
        level: float,
        kind: str,
        weights: Any = None,
        clusters: Any = None,
        order: Any = None,
    ) -> tuple[dict[str, Floats], RowNames]:
        self._require_independence(clusters, order)
        if checked_option("kind", kind) == "confidence":
            raise InputError(f"'{self.method}' has no confidence band. {_NO_INTERVALS}")
        fitted, X, rows, _ = self._at(new, "predict_interval", regression=True)
        heights = self.result.intercept + X @ self.result.coef  # Without any offset.
        with refusing_overflow(self.sample.is_moderate), np.errstate(divide="ignore"):
            weights = new_weights(self, aligned(weights, rows.names, "weights"), heights)
            reach = self._reach(checked_option("level", level)) / np.sqrt(weights)
        return {"fitted": fitted, "low": fitted - reach, "high": fitted + reach}, rows

    def _reach(self, level: float) -> float:
        """The conformal quantile (Vovk 2015), or Student's if that is wider, as with few rows."""
        sizes = np.abs(self.held_out[self.kept])
        rank = min(math.ceil(level * (len(sizes) + 1)), len(sizes))
        return max(kth_smallest(sizes, rank), float(t_quantile(len(sizes) - 1, level)) * self.scale)
