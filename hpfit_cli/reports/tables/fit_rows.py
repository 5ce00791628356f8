"""An experiment as tidy rows, one for each fit."""

from typing import Any

from hpfit_cli.reports.results import Results
from hpfit_cli.support.escaping import csv_text


def rows_as_csv(rows: list[dict[str, Any]]) -> str:
    return csv_text([list(rows[0]), *(list(row.values()) for row in rows)])


def fit_rows(results: Results) -> list[dict[str, Any]]:
    rows = []
    for group, method, trial in results.trials():
        dataset, fit = trial.dataset, trial.fit
        error = fit.scores.get("error")
        rows.append(
            {
                "data": group.label,
                "dataset": dataset.name,
                "task": dataset.task,
                "size_class": dataset.facts.get("size_class"),
                "m": dataset.rows,
                "n": dataset.columns,
                "m_in": dataset.inliers,
                "bnd1": dataset.bnd1,
                "bnd2": dataset.bnd2,
                "method": method.planned.label,
                "ours": method.planned.ours,
                "outcome": fit.outcome,
                "status": fit.status,
                "lts_star": fit.scores.get("lts_star"),
                "R": trial.ratio if "lts_star" in fit.scores else None,
                "inlier_error_ratio": trial.inlier_ratio,
                "gamma": fit.scores.get("gamma"),
                "coverage": fit.options.get("coverage"),
                "tmae": fit.scores.get("tmae"),
                "bias": fit.scores.get("bias"),
                "misclassified": fit.scores.get("misclassified"),
                "squared_error": None if error is None else sum(each**2 for each in error),
                "objective": fit.objective,
                "lower_bound": fit.lower_bound,
                "nodes": trial.search.get("nodes"),
                "solver": trial.search.get("solver"),
                "seconds": fit.seconds,
                "reason": fit.reason,
            }
        )
    return rows
