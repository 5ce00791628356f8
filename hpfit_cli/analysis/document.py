"""A result as plain data: what `--json` prints, and what the summaries are made from."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hpfit.core.arrays import Mask
from hpfit.diagnostics.inference import LEVEL, Inference
from hpfit.result import Fit
from hpfit_cli.analysis.outcome import Outcome
from hpfit_cli.reading.variables import Variables

Document = dict[str, Any]
INTERCEPT = "(intercept)"
_DETAILS = ("euclidean_gamma", "solver", "gap", "nodes", "start")


def document(outcome: Outcome, variables: Variables, left_out: Sequence[int] = ()) -> Document:
    result, names = outcome.result, variables.names

    def by_name(values: Any) -> dict[str, float]:
        return dict(zip(names, values.tolist(), strict=True))

    def rows_of(mask: Mask) -> list[int]:
        return (variables.rows[mask] + 1).tolist()

    own: Document = {"method": outcome.method, "rows": len(variables.rows)}
    if isinstance(result, Fit):
        own |= {"response": variables.response, "intercept": result.intercept}
        own |= {"coefficients": by_name(result.coef), "scale": outcome.scale}
    else:
        own["center"] = by_name(result.center)
    own["outliers"] = rows_of(result.outliers)
    if variables.ids is not None:
        own["outlier_ids"] = [variables.ids[row - 1] for row in own["outliers"]]
    own["dropped_rows"] = (np.delete(np.arange(variables.file_rows), variables.rows) + 1).tolist()
    own |= {
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "status": result.status,
    }
    if not isinstance(result, Fit):
        return own

    own |= {key: result.details[key] for key in _DETAILS if key in result.details}
    own["left_out"] = [names[index] for index in left_out]
    if rival := result.details.get("rival"):
        own["rival"] = {
            "intercept": rival["intercept"],
            "coefficients": by_name(rival["coef"]),
            "scale": rival["scale"],
            "outliers": rows_of(rival["outliers"]),
        }
    if outcome.intervals is not None:
        own["inference"] = _inference(outcome, outcome.intervals, variables)
    return own


def _inference(outcome: Outcome, intervals: Inference, variables: Variables) -> Document:
    figures = np.transpose(intervals[:4]).tolist()
    terms = [
        {"name": name}
        | {
            key: value if math.isfinite(value) else None
            for key, value in zip(("estimate", "standard_error", "low", "high"), own, strict=True)
        }
        for name, own in zip([INTERCEPT, *variables.names], figures, strict=True)
    ]
    if outcome.resamples:
        assumes = (
            f"Percentile intervals from refitting {intervals.used:,} resamples of the rows. They "
            "assume independent rows, and widen if some resamples have too many outliers to fit."
        )
    else:
        rows = (
            "all rows"
            if intervals.used == len(variables.rows)
            else f"the {intervals.used:,} rows that are not outliers"
        )
        assumes = (
            f"Intervals are those of least squares on {rows}. They assume independent normal "
            "errors of one spread, and that the outliers were known beforehand, so they can be too "
            "narrow. --bootstrap 1000 assumes neither."
        )
    return {
        "kind": "bootstrap" if outcome.resamples else "least squares",
        "level": LEVEL,
        "assumes": assumes,
        "terms": terms[not variables.intercept :],
    }
