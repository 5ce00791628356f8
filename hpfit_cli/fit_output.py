"""What `hpfit fit` and `hpfit locate` print."""

import time
from typing import Any

import numpy as np

import hpfit
from hpfit.api import checked_options, prepared
from hpfit.arrays import Floats
from hpfit.errors import InputError
from hpfit.methods import find_method
from hpfit.sweep import trim_counts, trimmed_mean_error
from hpfit_cli.console import aligned, row_ranges
from hpfit_cli.progress import progress

SWEEP_POINTS = 40
_FIGURES = {"euclidean_gamma": "The same quantile as a distance", "scale": "Residual scale"}
_SEARCH = ("solver", "gap", "nodes", "start")


def document(fit: hpfit.Fit, method: str, names: list[str], response: str | None) -> dict[str, Any]:
    return {
        "method": method,
        "response": response,
        "rows": len(fit.outliers),
        "intercept": fit.intercept,
        "coefficients": dict(zip(names, fit.coef.tolist(), strict=True)),
        **_outcome(fit),
        **{key: fit.details[key] for key in (*_FIGURES, *_SEARCH) if key in fit.details},
    }


def location_document(location: hpfit.Location, method: str, names: list[str]) -> dict[str, Any]:
    center = dict(zip(names, location.center.tolist(), strict=True))
    return {
        "method": method,
        "rows": len(location.outliers),
        "center": center,
        **_outcome(location),
    }


def _outcome(result: hpfit.Fit | hpfit.Location) -> dict[str, Any]:
    return {
        "outliers": (result.outliers.nonzero()[0] + 1).tolist(),
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "status": result.status,
    }


def summary(result: dict[str, Any]) -> str:
    response = result["response"]
    task = "General hyperplane" if response is None else f"Regression of {response}"
    lines = _lines(
        task, [("(intercept)", result["intercept"]), *result["coefficients"].items()], result
    )
    lines += [f"{title}: {result[key]:.8g}" for key, title in _FIGURES.items() if key in result]
    if result.get("solver") and "nodes" in result:
        lines.append(
            f"Lower bound: {result['lower_bound']:.8g} (gap {result['gap']:.2%}; "
            f"{result['nodes']:,} nodes of {result['solver']})"
        )
    elif "nodes" in result and result["lower_bound"] is not None:
        lines.append(f"Lower bound: {result['lower_bound']:.8g} ({result['nodes']:,} nodes)")
    if "start" in result:
        lines.append(f"Winning start: {result['start']}")
    return "\n".join(lines)


def location_summary(result: dict[str, Any]) -> str:
    return "\n".join(_lines("Centre", list(result["center"].items()), result))


def _lines(task: str, terms: list[tuple[str, float]], result: dict[str, Any]) -> list[str]:
    outliers = result["outliers"]
    return [
        f"{task} by {result['method']}, on {result['rows']:,} rows",
        "",
        *aligned([[f"  {name}", f"{value:.8g}"] for name, value in terms], right_from=1),
        "",
        f"Outliers: {len(outliers):,}" + (f" (rows {row_ranges(outliers)})" if outliers else ""),
        f"Objective: {result['objective']:.8g} ({result['status'].replace('_', ' ')})",
    ]


def sweep(X: Floats, y: Floats | None, options: dict[str, Any]) -> list[dict[str, Any]]:
    """One fit for each number k of trimmed rows."""
    method = find_method(options["method"])
    if "coverage" in options:
        raise InputError("--sweep tries many coverages, so it takes no --coverage.")
    if "coverage" not in method.options:
        raise InputError(
            f"'{method.name}' has no coverage to sweep. Try --method fast-lts, llta or cbq."
        )
    own = {name: value for name, value in options.items() if name != "method"}
    prepared(method, checked_options(method, own, y is not None), y is not None)
    counts = trim_counts(method, X, SWEEP_POINTS, options.get("leverage_tolerance"))
    rows = []
    for trimmed in progress(counts, "sweep", len(counts)):
        began = time.perf_counter()
        fit = hpfit.fit(X, y, coverage=len(X) - trimmed, **options)
        seconds = time.perf_counter() - began
        if fit.details.get("interrupted"):
            raise KeyboardInterrupt
        errors = np.abs(fit.intercept + X @ fit.coef - (0 if y is None else y.ravel()))
        rows.append(
            {
                "k": trimmed,
                "coverage": len(X) - trimmed,
                "objective": fit.objective,
                "tmae": trimmed_mean_error(errors),
                "outliers": int(fit.outliers.sum()),
                "status": fit.status,
                "seconds": seconds,
                **{key: fit.details[key] for key in ("nodes", "solver") if key in fit.details},
            }
        )
    return rows


def sweep_table(rows: list[dict[str, Any]]) -> str:
    def shown(name: str, value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.3f}" if name == "seconds" else f"{value:.6g}"
        return "" if value is None else str(value)

    cells = [list(rows[0]), *([shown(*item) for item in row.items()] for row in rows)]
    return "\n".join(
        [
            *aligned(cells, right_from=0),
            "",
            "k rows are trimmed, and tmae is the mean of the smaller half of the errors.",
            "Find the k after which the objective stops falling steeply, and pass its --coverage.",
        ]
    )
