"""The file's rows again, each with what the fits say of it."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.result import Fit
from hpfit_cli.analysis.outcome import Outcome
from hpfit_cli.reading.cells import is_number
from hpfit_cli.reading.table import Table
from hpfit_cli.reading.variables import Variables
from hpfit_cli.support.escaping import spreadsheet_text
from hpfit_cli.support.files import replacing


def write_rows(path: Path, table: Table, variables: Variables, outcomes: Sequence[Outcome]) -> None:
    """Cells stay as they were written, and a row that was left out gets empty results."""
    added = _added_columns(table, variables, outcomes)
    names, decimal = list(table.columns), table.sheet.decimal
    header = [*map(spreadsheet_text, names), *added]
    # The mark lets Excel recognise UTF-8.
    encoding = "utf-8" if "".join(header).isascii() and not _has_accents(table) else "utf-8-sig"
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        delimiter = "\t" if path.suffix.lower() == ".tsv" else table.sheet.delimiter
        if delimiter == "\t" and path.suffix.lower() == ".csv":
            delimiter = "," if decimal == "." else ";"
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerow(header)
        first = 0
        for chunk in table.text_chunks(names):
            part = slice(first, first := first + len(chunk[0]))
            for name, cells in zip(names, chunk, strict=True):
                for row in np.flatnonzero(table.columns[name].words[part]):
                    if not is_number(cells[row]):
                        cells[row] = spreadsheet_text(cells[row])
            results = [_cells(values[part], decimal) for values in added.values()]
            writer.writerows(zip(*chunk, *results, strict=True))


def _has_accents(table: Table) -> bool:
    worded = [name for name, column in table.columns.items() if column.words.any()]
    chunks = table.text_chunks(worded) if worded else ()
    return not all("".join(cells).isascii() for chunk in chunks for cells in chunk)


def _added_columns(
    table: Table, variables: Variables, outcomes: Sequence[Outcome]
) -> dict[str, Floats]:
    added = {}
    for outcome in outcomes:
        own = {} if variables.y is None else {"fitted": variables.y - outcome.residuals}
        own["residual" if isinstance(outcome.result, Fit) else "distance"] = outcome.residuals
        own["outlier"] = outcome.result.outliers.astype(float)
        for label, values in own.items():
            name = f"{label}_{outcome.method}" if len(outcomes) > 1 else label
            while name in table.columns:
                name = f"hpfit_{name}"
            added[name] = np.full(table.rows, np.nan)
            added[name][variables.rows] = values
    return added


def _cells(values: Floats, decimal: str) -> list[str]:
    return [
        "" if each != each else f"{each:.15g}".replace(".", decimal) for each in values.tolist()
    ]
