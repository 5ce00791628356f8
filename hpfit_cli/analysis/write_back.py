"""A file's rows again, each with what the fits say of it."""

from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.diagnostics.fitted import Fitted
from hpfit.diagnostics.located import Located
from hpfit_cli.reading.cells import is_number
from hpfit_cli.reading.table import InputTable
from hpfit_cli.support.escaping import csv_writer, spreadsheet_text
from hpfit_cli.support.files import replacing

# For each method, its columns by name, with a value for each row of the file.
Results = Mapping[str, Mapping[str, Floats]]


def row_results(answers: Fitted | Located) -> dict[str, Floats]:
    """A row that was left out gets empty results."""
    sample = answers.sample
    by_label = {} if sample.y is None else {"fitted": sample.y - answers.residuals}
    by_label["residual" if isinstance(answers, Fitted) else "distance"] = answers.residuals
    by_label["outlier"] = answers.result.outliers.astype(float)
    by_label |= _of_cells(answers) if isinstance(answers, Fitted) else {}
    results = {label: sample.as_given(values, np.nan) for label, values in by_label.items()}
    if (offset := sample.encoding.offset) is not None:
        results["fitted"] += offset.values
    return results


def _of_cells(fit: Fitted) -> dict[str, Floats]:
    """Each row's count of bad cells, and what was expected in each cell that was bad or missing."""
    rows, bad, expected = len(fit.sample.used), fit.bad_cells, dict[int, Floats]()
    for cells in (fit.mended, bad):
        for at in np.unique(cells.columns).tolist():
            own = cells.among(cells.columns == at)
            expected.setdefault(at, np.full(rows, np.nan))[own.rows] = own.expected
    counts = (
        {"bad_cells": np.bincount(bad.rows, minlength=rows).astype(float)} if len(bad.rows) else {}
    )
    return counts | {f"expected_{fit.sample.names[at]}": expected[at] for at in sorted(expected)}


def delimiter_of(table: InputTable) -> str:
    """A file of one column shows none, so it gets the usual one for its decimal mark."""
    if len(table.columns) > 1:
        return table.sheet.delimiter
    return "," if table.sheet.decimal == "." else ";"


def write_rows(path: Path, table: InputTable, results: Results) -> None:
    # The mark lets Excel recognise UTF-8.
    plain = "".join([*table.columns, *results]).isascii() and not _has_accents(table)
    encoding = "utf-8" if plain else "utf-8-sig"
    delimiter = "\t" if path.suffix.lower() == ".tsv" else delimiter_of(table)
    if delimiter == "\t" and path.suffix.lower() == ".csv":
        delimiter = "," if table.sheet.decimal == "." else ";"
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        print_rows(file, table, results, delimiter)


def print_rows(file: TextIO, table: InputTable, results: Results, delimiter: str) -> None:
    """Cells stay as they were written."""
    added, names = _added_columns(table, results), list(table.columns)
    writer = csv_writer(file, delimiter)
    writer.writerow([*map(spreadsheet_text, names), *added])
    first = 0
    for chunk in table.text_chunks(names):
        part = slice(first, first := first + len(chunk[0]))
        for name, cells in zip(names, chunk, strict=True):
            for row in np.flatnonzero(table.columns[name].words[part]):
                if not is_number(cells[row]):
                    cells[row] = spreadsheet_text(cells[row])
        figures = [_cells(values[part], table.sheet.decimal) for values in added.values()]
        writer.writerows(zip(*chunk, *figures, strict=True))


def _has_accents(table: InputTable) -> bool:
    worded = [name for name, column in table.columns.items() if column.words.any()]
    chunks = table.text_chunks(worded) if worded else ()
    return not all("".join(cells).isascii() for chunk in chunks for cells in chunk)


def _added_columns(table: InputTable, results: Results) -> dict[str, Floats]:
    added = {}
    for method, by_label in results.items():
        for label, values in by_label.items():
            name = f"{label}_{method}" if len(results) > 1 else label
            while name in table.columns:
                name = f"hpfit_{name}"
            added[name] = values
    return added


def _cells(values: Floats, decimal: str) -> list[str]:
    return [
        "" if each != each else f"{each:.15g}".replace(".", decimal) for each in values.tolist()
    ]
