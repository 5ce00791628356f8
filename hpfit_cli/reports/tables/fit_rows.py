"""An experiment as tidy rows, one for each fit."""

import csv
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.support.escaping import csv_text, write_csv
from hpfit_cli.support.files import replacing
from hpfit_cli.support.settings import shown_value


def write_fit_rows(path: Path, results: Results) -> bool:
    """Whether there are any."""
    if not next(results.trials(), None):
        return False
    rows = _FitRows(results)
    columns = _traceback_last(rows.columns)
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, [columns])
        write_csv(file, (map(row.get, columns) for row in rows))
    return True


def join_fit_rows(path: Path, files: Mapping[str, Path]) -> None:
    """Those that `write_fit_rows` wrote, after a column with each one's experiment.

    They differ only in their last columns, so only those are cut off and moved. Passing whole
    records through the csv module takes several times as long.
    """
    headers = [next(csv.reader(_records(file))) for file in files.values()]
    columns = _traceback_last(chain(*headers))
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as joined:
        write_csv(joined, [["experiment", *columns]])
        for (name, file), header in zip(files.items(), headers, strict=True):
            first_cell = csv_text([[name]]).removesuffix("\n")
            in_place = max(n for n in range(len(header) + 1) if header[:n] == columns[:n])
            for record in islice(_records(file), 1, None):
                start, last = _cut(f"{first_cell},{record}", header[in_place:])
                moved = [last.get(column, "") for column in columns[in_place:]]
                joined.write(",".join([start, *moved]) + "\n")


def _records(path: Path) -> Iterator[str]:
    """A record's text runs over several lines while a quote is open."""
    with path.open(encoding="utf-8", newline="\n") as file:
        for record in file:
            while record.count('"') % 2 and (more := file.readline()):
                record += more
            yield record.removesuffix("\n")


def _cut(record: str, last_columns: list[str]) -> tuple[str, dict[str, str]]:
    """What comes before those columns, and their cells as they are written."""
    cells = {}
    for column in reversed(last_columns):
        comma = record.rindex(",")
        while record.count('"', comma) % 2:
            comma = record.rindex(",", 0, comma)
        record, cells[column] = record[:comma], record[comma + 1 :]
    return record, cells


def _traceback_last(columns: Iterable[str]) -> list[str]:
    return sorted(dict.fromkeys(columns), key=lambda column: column == "traceback")


class _FitRows:
    def __init__(self, results: Results) -> None:
        self._results, self._metrics = results, [each.name for each in results.plan.metrics]
        self._options = _by_identity(lambda options: json.dumps(options, ensure_ascii=False))
        taken = {*self._fixed(*next(results.trials())), *self._metrics, "experiment"}
        settings = {id(t.dataset.parameters): t.dataset.parameters for *_, t in results.trials()}
        names = {name: None for setting in settings.values() for name in setting}
        # A parameter such as n would hide the column of that name.
        self._parameters = {name: "data." * (name in taken) + name for name in names}
        self.columns = list(next(iter(self))) + list(self._parameters.values())

    def __iter__(self) -> Iterator[dict[str, Any]]:
        cells = _by_identity(
            lambda setting: {self._parameters[name]: _cell(each) for name, each in setting.items()}
        )
        for group, method, trial in self._results.trials():
            row = self._fixed(group, method, trial) | cells(trial.dataset.parameters)
            yield row | dict(zip(self._metrics, trial.values, strict=True))

    def _fixed(self, group: GroupResults, method: MethodResults, trial: Trial) -> dict[str, Any]:
        dataset, fit = trial.dataset, trial.fit
        scores, details, error = fit.scores, trial.details, fit.scores.get("error")
        return {
            "data": group.label,
            "dataset": dataset.name,
            "task": dataset.task,
            "size_class": dataset.facts.get("size_class"),
            "m": dataset.rows or None,
            "n": dataset.columns or None,
            "m_in": dataset.inliers,
            "bnd1": dataset.bnd1,
            "bnd2": dataset.bnd2,
            "method": method.planned.label,
            "ours": method.planned.ours,
            "outcome": fit.outcome,
            "status": fit.status,
            "lts_star": scores.get("lts_star"),
            "R": trial.ratio,
            "inlier_error_ratio": trial.inlier_ratio,
            "gamma": scores.get("gamma"),
            "coverage": fit.options.get("coverage"),
            "tmae": scores.get("tmae"),
            "bias": scores.get("bias"),
            "misclassified": scores.get("misclassified"),
            "squared_error": None if error is None else sum(each**2 for each in error),
            "objective": fit.objective,
            "lower_bound": fit.lower_bound,
            "nodes": details.nodes,
            "solver": details.solver,
            "seconds": fit.seconds,
            "reason": fit.reason,
            "key": fit.key,
            "seed": fit.seed,
            "repeat": trial.repeat,
            "fold": dataset.fold,
            "options": self._options(fit.options),
            "shipped": "shipped" in fit.environment,
            "traceback": details.other.get("traceback"),
        }


def _cell(value: Any) -> Any:
    return shown_value(value) if isinstance(value, list | dict) else value


def _by_identity(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Many rows share one object, which is then converted once."""
    known: dict[int, Any] = {}
    return lambda each: (
        known[id(each)] if id(each) in known else known.setdefault(id(each), function(each))
    )
