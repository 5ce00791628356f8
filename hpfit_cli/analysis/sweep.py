"""`hpfit fit --sweep`: the same method at a range of coverages."""

import time
from typing import Any

import numpy as np

from hpfit.core.tables import tabulated
from hpfit.diagnostics.fitter import Fitter
from hpfit.errors import InputError
from hpfit.methods.entry import Method
from hpfit.methods.running import checked_options, prepared
from hpfit.methods.sweep import trim_counts, trimmed_mean_error
from hpfit_cli.support.progress import progress

SWEEP_POINTS = 40


def sweep_rows(fitter: Fitter, method: Method, options: dict[str, Any]) -> list[dict[str, Any]]:
    """One fit for each number k of trimmed rows."""
    if "coverage" in options:
        raise InputError("--sweep tries many coverages, so it takes no --coverage.")
    if "coverage" not in method.options:
        raise InputError(
            f"'{method.name}' has no coverage to sweep. Try --method fast-lts, llta or cbq."
        )
    X, regression = fitter.X, fitter.sample.regression
    prepared(method, checked_options(method, options, regression), regression)
    counts = trim_counts(method, X, SWEEP_POINTS, options.get("leverage_tolerance"))
    rows: list[dict[str, Any]] = []
    for trimmed in progress(counts, "sweep", len(counts)):
        began = time.perf_counter()
        fitted = fitter.fit(method, options | {"coverage": len(X) - trimmed})
        fit, seconds = fitted.result, time.perf_counter() - began
        if fitted.details.interrupted:
            raise KeyboardInterrupt
        details = fit.details.as_dict()
        rows.append(
            {
                "k": trimmed,
                "coverage": len(X) - trimmed,
                "objective": fit.objective,
                "tmae": trimmed_mean_error(np.abs(fitted.weighted_residuals)),
                "outliers": int(fit.outliers.sum()),
                "status": fit.status,
                "seconds": seconds,
                **{key: details[key] for key in ("nodes", "solver") if key in details},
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
            tabulated(cells, right_from=0),
            "",
            "k rows are trimmed, and tmae is the mean of the smaller half of the errors.",
            "Find the k after which the objective stops falling steeply, and pass its --coverage.",
        ]
    )
