"""`hpfit fit --predict`: what the fits say of another file's rows."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.wording import counted
from hpfit.diagnostics.fitted import Fitted
from hpfit.diagnostics.intervals.inference import LEVEL
from hpfit.diagnostics.summary.findings import finite_or_none
from hpfit.inputs.encoding import encoded
from hpfit.inputs.sample import Sample
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import naming, read_table
from hpfit_cli.reading.variables import new_rows
from hpfit_cli.support.console import notice


class NewRows:
    """Read and checked before any fit, so that a fault in them costs no work."""

    def __init__(self, path: Path, reading: ReadOptions, sample: Sample) -> None:
        self.table = read_table(path, replace(reading, sheet=None, skip=None), borrowed=True)
        for line in self.table.notices:
            notice(f"{self.table.source}: {line}")
        self._frame = new_rows(self.table, sample.encoding)
        with naming(self.table.source):
            X = encoded(sample.encoding, self._frame)[0]
        if lacking := int(np.isnan(X).any(axis=1).sum()):
            notice(
                f"{self.table.source}: no result for {counted(lacking, 'row')} with missing values."
            )

    def results(self, answers: Fitted) -> dict[str, Floats]:
        if not answers.sample.regression:
            return {"distance": answers.distances(self._frame)}
        return answers.predictions(self._frame, LEVEL, "prediction")[0]


def as_records(results: dict[str, Floats]) -> list[dict[str, Any]]:
    rows = np.column_stack(list(results.values())).tolist()
    return [
        {"row": number} | dict(zip(results, map(finite_or_none, row), strict=True))
        for number, row in enumerate(rows, 1)
    ]
