"""Workbooks. A sheet can have titles, notes and blank rows, so it is laid out like text."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from hpfit.errors import InputError
from hpfit_cli.reading.cells import Gaps, decimal_mark, is_number
from hpfit_cli.reading.content import Content, require_cells, require_shape
from hpfit_cli.reading.formats.libraries import chosen, on_disk, optional
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.reading.text.body import Body
from hpfit_cli.reading.text.layout import find_layout
from hpfit_cli.reading.text.shape import Shape, TextRow

# The ends of a longer sheet are looked at apart.
HEAD_ROWS, TAIL_ROWS = 5000, 500
# pandas before 2.2 also gives an ods cell's text as its number, which the library refuses.
_TEXT_WITH_VALUE = re.compile(rb'(value-type="string") office:value="[^"]*"')


def read_workbook(content: Content, options: ReadOptions) -> Sheet:
    calamine = optional("python_calamine", content.kind)
    try:
        with on_disk(_mended(content)) as path, calamine.load_workbook(path) as book:
            values, notices = _values(book, options.sheet, knows_merges=content.kind != "ods")
    except calamine.CalamineError as error:
        if "EncryptedPackage".encode("utf-16-le") in content.read():
            raise InputError("the workbook has a password. Save it without one.") from None
        if claimed := re.search(r"(\d+) cells requested", str(error)):
            require_cells(int(claimed[1]))
        raise
    # A number that was typed as text is the only kind whose decimal mark can be in doubt.
    typed = (value for row in values for value in row if isinstance(value, str))
    decimal = options.decimal or decimal_mark(typed, delimiter="\t")
    cells = ([_text(value, decimal) for value in row] for row in values)
    rows = [
        TextRow(line, row_cells, " ".join(row_cells))
        for line, row_cells in enumerate(cells)
        if any(row_cells) and line >= (options.skip or 0)
    ]
    if not rows:
        raise InputError("the sheet is empty.")
    head = rows[:HEAD_ROWS]
    shape = Shape.of(head, False, Gaps(options.missing))
    layout = find_layout(head, rows[-TAIL_ROWS:] if rows[HEAD_ROWS:] else None, shape, options)
    lines, body = range(layout.first_line, layout.end_line or len(values)), Body(layout)
    layout.notices[:0] = notices
    return Sheet(
        layout.names,
        layout.width,
        lambda: in_chunks(body.rows(row for row in rows if row.line in lines), layout.width),
        decimal,
        "," if decimal == "." else ";",
        notices=layout.notices,
    )


def _mended(content: Content) -> Content:
    if content.kind != "ods":
        return content
    mended = io.BytesIO()
    with zipfile.ZipFile(content.whole()) as old, zipfile.ZipFile(mended, "w") as new:
        for name in old.namelist():
            new.writestr(name, _TEXT_WITH_VALUE.sub(rb"\1", old.read(name)))
    return replace(content, held=mended.getvalue())


def _values(book: Any, name: str | None, knows_merges: bool) -> tuple[list[list[Any]], list[str]]:
    """A sheet's cells from A1 on, with merged cells filled down."""
    titles = book.sheet_names
    if name is None and len(titles) > 1:
        sheets = (book.get_sheet_by_name(title, load_merged_cells=False) for title in titles)
        titles = [sheet.name for sheet in sheets if _has_data(sheet)]
    title = chosen({tab: tab for tab in titles}, name, "sheet")
    notices = [f"Read '{title}', the only sheet with a table."] * (titles != book.sheet_names)
    sheet = book.get_sheet_by_name(title, load_merged_cells=knows_merges)
    require_shape(*(last + 1 for last in sheet.end or (0, 0)))
    rows = sheet.to_python(skip_empty_area=False)
    merged = sheet.merged_cell_ranges if knows_merges else ()
    tall = [(top, left, end) for (top, left), (end, _) in merged if top < min(end, len(rows) - 1)]
    for top, left, end in (merge for merge in tall if merge[1] < len(rows[0])):
        for row in rows[top + 1 : end + 1]:
            row[left] = rows[top][left]
    return rows, notices + ["Merged cells are filled down."] * bool(tall)


def _has_data(sheet: Any) -> bool:
    rows = sheet.to_python(nrows=200)
    return sum(any(is_number(str(value)) for value in row) for row in rows) > 1


def _text(value: Any, decimal: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return " ".join(str(value).split())
