"""Workbooks. A sheet can have titles, notes and blank rows, so it is laid out like text."""

import io
import re
import zipfile
from datetime import datetime, time
from typing import Any

from hpfit.errors import InputError
from hpfit_cli.reading.cells import Gaps, decimal_mark, is_number
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.formats.libraries import chosen, library_errors, optional, whole
from hpfit_cli.reading.formats.sheet_size import require_extent
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.reading.text.body import Body
from hpfit_cli.reading.text.layout import find_layout
from hpfit_cli.reading.text.shape import Shape, TextRow

# The ends of a longer sheet are looked at apart.
HEAD_ROWS, TAIL_ROWS = 5000, 500
# pandas before 2.2 also gives an ods cell's text as its number, which the library refuses.
_TEXT_WITH_VALUE = re.compile(rb'(value-type="string") office:value="[^"]*"')


def read_workbook(content: Content, options: ReadOptions) -> Sheet:
    values, notices = _values(content, options.sheet)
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


def _values(content: Content, name: str | None) -> tuple[list[list[Any]], list[str]]:
    """A sheet's cells from A1 on, with merged cells filled down."""
    calamine = optional("python_calamine", content.kind)
    with library_errors(content.kind):
        require_extent(content)
        book = _opened(calamine, content)
        titles = book.sheet_names
        if name is None and len(titles) > 1:
            sheets = (book.get_sheet_by_name(title, load_merged_cells=False) for title in titles)
            titles = [sheet.name for sheet in sheets if _has_data(sheet)]
        title = chosen({tab: tab for tab in titles}, name, "sheet")
        knows_merges = content.kind != "ods"
        sheet = book.get_sheet_by_name(title, load_merged_cells=knows_merges)
        require_shape(sheet.height, sheet.width)
        rows = sheet.to_python(skip_empty_area=False)
        merged = sheet.merged_cell_ranges if knows_merges else ()
    notices = [f"Read '{title}', the only sheet with a table."] * (
        len(titles) < len(book.sheet_names)
    )
    tall = [(top, left, end) for (top, left), (end, _) in merged if top < min(end, len(rows) - 1)]
    for top, left, end in (merge for merge in tall if merge[1] < len(rows[0])):
        for row in rows[top + 1 : end + 1]:
            row[left] = rows[top][left]
    return rows, notices + ["Merged cells are filled down."] * bool(tall)


def _opened(calamine: Any, content: Content) -> Any:
    try:
        return calamine.CalamineWorkbook.from_filelike(whole(content))
    except calamine.CalamineError:
        if "EncryptedPackage".encode("utf-16-le") in whole(content).getvalue():
            raise InputError("the workbook has a password. Save it without one.") from None
        if content.kind != "ods":
            raise
    mended = io.BytesIO()
    with zipfile.ZipFile(whole(content)) as source, zipfile.ZipFile(mended, "w") as target:
        for name in source.namelist():
            target.writestr(name, _TEXT_WITH_VALUE.sub(rb"\1", source.read(name)))
    return calamine.CalamineWorkbook.from_filelike(io.BytesIO(mended.getvalue()))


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
