"""`hpfit fit --predict`: what the fits say of another file's rows."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import counted
from hpfit.diagnostics.fitted import Fitted
from hpfit.diagnostics.intervals.inference import LEVEL
from hpfit.diagnostics.summary.findings import finite_or_none
from hpfit.errors import InputError
from hpfit.inputs.encoding import encoded, offsets_at
from hpfit.inputs.frames import Frame
from hpfit.inputs.sample import Sample, warn
from hpfit_cli.analysis.groups import Group, gathered, rows_by_group
from hpfit_cli.reading.labels import labels_in
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.stated import ErrorsFlag
from hpfit_cli.reading.table import naming, read_table
from hpfit_cli.reading.variables import Variables, new_rows
from hpfit_cli.support.console import notice, speaking_of


class NewRows:
    """Read before any fit, so that a fault in them costs no work."""

    def __init__(
        self, path: Path, reading: ReadOptions, variables: Variables, stated: ErrorsFlag | None
    ) -> None:
        self.table = read_table(path, replace(reading, sheet=None, skip=None), borrowed=True)
        for line in self.table.notices:
            notice(f"{self.table.source}: {line}")
        self._variables, self._weights = variables, variables.new_weights(self.table)
        self._stated = stated
        self._by = variables.by and labels_in(self.table, self.table.find(variables.by))

    def check(self, sample: Sample) -> None:
        frame = new_rows(self.table, sample.encoding)
        with naming(self.table.source):
            gaps = np.isnan(encoded(sample.encoding, frame, partly=sample.gaps is not None)[0])
            offsets_at(sample.encoding, frame)
        if lacking := int((gaps.any(axis=1) if sample.gaps is None else gaps.all(axis=1)).sum()):
            notice(
                f"{self.table.source}: no result for {counted(lacking, 'row')} with missing values."
            )

    def results(self, answers: Fitted) -> dict[str, Floats]:
        frame = new_rows(self.table, answers.sample.encoding)
        return _results(
            answers, frame, self._weights_of(answers, frame, slice(None)), self._variables
        )

    def results_by_group(self, groups: Sequence[Group]) -> dict[str, Floats]:
        assert self._by
        wanted, parts = rows_by_group(self._by), []
        for name, old, answers, _ in groups:
            if answers is None or (rows := wanted.get(name)) is None:
                continue
            frame = new_rows(self.table, answers.sample.encoding).among(rows)
            with speaking_of(name):
                try:
                    weights = self._weights_of(answers, frame, rows)
                    parts.append((rows, _results(answers, frame, weights, self._variables, old)))
                except InputError as error:
                    warn(f"No predictions. {error}")
        if lacking := self.table.rows - sum(len(rows) for rows, _ in parts):
            notice(f"{self.table.source}: no group's fit answers {counted(lacking, 'row')}.")
        return gathered(parts, self.table.rows) or {"fitted": np.full(self.table.rows, np.nan)}

    def _weights_of(self, answers: Fitted, frame: Frame, rows: Indices | slice) -> Floats | None:
        """From the file's column of weights, or of the response's errors."""
        response = answers.sample.response
        if not (
            error := response and self._stated and self._stated.in_other_file(self.table, response)
        ):
            return None if self._weights is None else self._weights[rows]
        X = encoded(answers.sample.encoding, frame)[0]
        with np.errstate(divide="ignore"):
            return error.at(answers.result.intercept + X @ answers.result.coef, rows) ** -2.0


def _results(
    answers: Fitted,
    frame: Frame,
    weights: Floats | None,
    variables: Variables,
    old: Indices | None = None,
) -> dict[str, Floats]:
    if not answers.sample.regression:
        return {"distance": answers.distances(frame)}
    clusters = None if answers.offers.ranks else variables.cluster_labels(old)
    order = variables.order(old)
    return answers.predictions(frame, LEVEL, "prediction", weights, clusters, order)[0]


def as_figures(results: dict[str, Floats]) -> list[dict[str, Any]]:
    rows = np.column_stack(list(results.values())).tolist()
    return [dict(zip(results, map(finite_or_none, row), strict=True)) for row in rows]


def as_records(results: dict[str, Floats]) -> list[dict[str, Any]]:
    return [{"row": number} | row for number, row in enumerate(as_figures(results), 1)]
