"""Excel workbooks. A sheet can have titles and blank rows, so it is laid out like text."""

from contextlib import closing
from datetime import datetime, time
from itertools import islice
from typing import Any

from hpfit_cli.reading.binary import chosen, library_errors, optional, whole
from hpfit_cli.reading.cells import decimal_mark, is_number
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.layout import Row, find_layout
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks

_SAMPLE_ROWS = 200


def read_workbook(content: Content, options: ReadOptions) -> Sheet:
    values, notices = _values(content, options.sheet)
    # A number that was typed as text is the only kind whose decimal mark can be in doubt.
    typed = (value for row in values for value in row if isinstance(value, str))
    decimal = options.decimal or decimal_mark(typed, delimiter="\t")
    width = max(map(len, values), default=0)
    rows = [[_text(value, decimal) for value in row] + [""] * (width - len(row)) for row in values]
    sample = [Row(line, row) for line, row in enumerate(rows[:_SAMPLE_ROWS])]
    layout = find_layout(sample, options.header)
    return Sheet(
        layout.names,
        width,
        lambda: in_chunks(rows[layout.first_line :], width),
        decimal,
        "," if decimal == "." else ";",
        notices=notices + layout.notices,
    )


def _values(content: Content, name: str | None) -> tuple[list[list[Any]], list[str]]:
    """A sheet's rows that are not blank, without their empty ends."""
    openpyxl = optional("openpyxl", "xlsx")
    with library_errors("xlsx"):
        book = openpyxl.load_workbook(whole(content), read_only=True, data_only=True)
        with closing(book):
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in sheets.values():
                sheet.reset_dimensions()  # Some programs record wrong ones.
            if name is None and len(sheets) > 1:
                sheets = {title: sheet for title, sheet in sheets.items() if _has_data(sheet)}
            sheet, rows, width = chosen(sheets, name, "sheet"), [], 0
            for cells in sheet.iter_rows(values_only=True):
                row = list(cells)
                while row and (row[-1] is None or not str(row[-1]).strip()):
                    row.pop()
                if row:
                    rows.append(row)
                    require_shape(len(rows), width := max(width, len(row)))
            picked = name is None and len(book.worksheets) > 1
            return rows, [f"Read '{sheet.title}', the only sheet with a table."] * picked


def _has_data(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), _SAMPLE_ROWS)
    return sum(any(is_number(str(value)) for value in row) for row in rows) > 1


def _text(value: Any, decimal: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else " ".join(str(value).split())
