"""Workbooks. A sheet can have titles, notes and blank rows, so it is laid out like text."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from hpfit.errors import InputError
from hpfit_cli.reading.cells import Gaps, decimal_mark, is_number
from hpfit_cli.reading.content import BLOCK_BYTES, Content, require_shape
from hpfit_cli.reading.formats.libraries import chosen, library_errors, optional, whole
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.reading.text.body import Body
from hpfit_cli.reading.text.layout import find_layout
from hpfit_cli.reading.text.shape import Row, Shape

# The ends of a longer sheet are looked at apart.
HEAD_ROWS, TAIL_ROWS = 5000, 500
# A cell that holds something, by its column and row.
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?r=\"([A-Z]{1,3})(\d{1,9})\"[^>]*(?<!/)>")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)\b(?!-)([^>]*)>")
_ODS_REPEATS = re.compile(rb"-repeated=\"(\d{1,12})\"")


def read_workbook(content: Content, options: ReadOptions) -> Sheet:
    values, notices = _values(content, options.sheet)
    # A number that was typed as text is the only kind whose decimal mark can be in doubt.
    typed = (value for row in values for value in row if isinstance(value, str))
    decimal = options.decimal or decimal_mark(typed, delimiter="\t")
    cells = ([_text(value, decimal) for value in row] for row in values)
    rows = [
        Row(line, own, " ".join(own))
        for line, own in enumerate(cells)
        if any(own) and line >= (options.skip or 0)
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
        _require_extent(content)
        try:
            book = calamine.CalamineWorkbook.from_filelike(whole(content))
        except calamine.CalamineError:
            if "EncryptedPackage".encode("utf-16-le") in whole(content).getvalue():
                raise InputError("the workbook has a password. Save it without one.") from None
            raise
        titles = book.sheet_names
        if name is None and len(titles) > 1:
            titles = [title for title in titles if _has_data(book.get_sheet_by_name(title))]
        title = chosen({own: own for own in titles}, name, "sheet")
        sheet = book.get_sheet_by_name(title)
        require_shape(sheet.height, sheet.width)
        rows = sheet.to_python(skip_empty_area=False)
        merged = sheet.merged_cell_ranges or ()
    notices = [f"Read '{title}', the only sheet with a table."] * (
        len(titles) < len(book.sheet_names)
    )
    tall = [(top, left, end) for (top, left), (end, _) in merged if top < min(end, len(rows) - 1)]
    for top, left, end in (own for own in tall if own[1] < len(rows[0])):
        for row in rows[top + 1 : end + 1]:
            row[left] = rows[top][left]
    return rows, notices + ["Merged cells are filled down."] * bool(tall)


def _require_extent(content: Content) -> None:
    """The library makes room for every cell up to the last, and ends the process if it cannot."""
    if content.kind == "xls":  # The format itself has under 17 million cells to a sheet.
        return
    with zipfile.ZipFile(whole(content)) as archive:
        for name in archive.namelist():
            if name == "content.xml":
                _require_ods_extent(_pieces(archive, name))
            elif name.startswith("xl/") and name.endswith(".xml"):
                _require_xlsx_extent(_pieces(archive, name))
            elif name == "xl/workbook.bin":
                raise InputError("hpfit does not read its format: it is xlsb. Save it as xlsx.")


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member in blocks that end with a tag."""
    rest = b""
    with archive.open(name) as stream:
        while block := stream.read(BLOCK_BYTES):
            piece, end, rest = (rest[-BLOCK_BYTES:] + block).rpartition(b">")
            yield piece + end


def _require_xlsx_extent(pieces: Iterator[bytes]) -> None:
    rows = columns = 0
    for piece in pieces:
        if places := _XLSX_CELL.findall(piece):
            letters, numbers = map(set, zip(*places, strict=True))
            rows = max(rows, *map(int, numbers))
            widths = (sum((c - 64) * 26**at for at, c in enumerate(own[::-1])) for own in letters)
            require_shape(rows, columns := max(columns, *widths))


def _require_ods_extent(pieces: Iterator[bytes]) -> None:
    rows = place = columns = 0
    for part in (part for piece in pieces for part in _ODS_PART.finditer(piece)):
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(part[2])) else 1
        if part[1] == b"table":
            rows = columns = 0
        elif part[1] == b"table-row":
            rows, place = rows + repeats, 0
        else:
            place += repeats
            if b"value-type" in part[2]:
                require_shape(rows, columns := max(columns, place))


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
