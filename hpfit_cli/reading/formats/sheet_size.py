"""How far a workbook's sheets reach, found without loading them."""

import re
import zipfile
from collections.abc import Iterator

from hpfit.errors import InputError
from hpfit_cli.reading.content import BLOCK_BYTES, Content, require_shape
from hpfit_cli.reading.formats.libraries import whole

# A cell that holds something, by its column and row.
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?r=\"([A-Z]{1,3})(\d{1,9})\"[^>]*(?<!/)>")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)\b(?!-)([^>]*)>")
_ODS_REPEATS = re.compile(rb"-repeated=\"(\d{1,12})\"")


def require_extent(content: Content) -> None:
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
            widths = (
                sum((c - 64) * 26**at for at, c in enumerate(column[::-1])) for column in letters
            )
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
