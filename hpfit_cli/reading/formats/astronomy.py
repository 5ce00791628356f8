"""FITS, VOTable, IPAC and CDS tables, which astropy reads by their own headers."""

import codecs
import io
import re
from typing import Any

import numpy as np

from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit_cli.reading.cells import parse_number
from hpfit_cli.reading.content import Content, require_cells, require_shape
from hpfit_cli.reading.formats.libraries import chosen, optional
from hpfit_cli.reading.formats.typed import of_columns
from hpfit_cli.reading.sheet import ReadOptions, Sheet
from hpfit_cli.reading.text.lines import Text

EXTRA = "astronomy"
_OLD_VERSION = re.compile(r"""(<(?:\w+:)?VOTABLE\b[^>]*\sversion\s*=\s*["'])v?1\.[012]""")


def read_fits(content: Content, options: ReadOptions) -> Sheet:
    fits = optional("astropy.io.fits", content.kind, EXTRA)
    with fits.open(content.whole()) as parts:
        kinds = (fits.BinTableHDU, fits.TableHDU)
        tables = [(part.name, part) for part in parts if type(part) in kinds]
        part = chosen(_by_name(tables), options.sheet, "table")
        require_shape(part.header["NAXIS2"], part.header["TFIELDS"])
        columns = {each.name: _fits_column(part.data, each) for each in part.columns}
        return _of_masked(columns)


def _fits_column(data: Any, column: Any) -> Any:
    """TNULL names a stored integer, before any scaling. astropy's Table compares it after."""
    values, stored = np.asarray(data[column.name]), np.asarray(data)[column.name]
    if stored.shape != values.shape:
        return values
    if column.format.endswith("L"):  # A logical is T, F, or else undefined.
        return np.ma.array(values, mask=~np.isin(stored.view(np.uint8), list(b"TF")))
    if stored.dtype.kind == "S":  # astropy reads a blank number as 0.
        texts, null = np.char.strip(stored), str("" if column.null is None else column.null).strip()
        gaps = np.isin(texts, [b"", null.encode()])
        masked = np.ma.array(values, mask=gaps)
        return masked if column.bscale or column.bzero else _without_null(masked, null)
    return values if column.null in (None, "") else np.ma.array(values, mask=stored == column.null)


def _without_null(column: Any, null: Any) -> Any:
    """astropy matches a null by its spelling, so that -99 misses -99.0, and not at all in text."""
    values = np.asarray(column)
    if values.dtype.kind in "iuf":
        null = parse_number(str(null), ".")
    if null is None or values.ndim != 1 or any(isinstance(cell, np.ndarray) for cell in values[:1]):
        return column
    return np.ma.array(values, mask=np.ma.getmaskarray(column) | (values == null))


def read_votable(content: Content, options: ReadOptions) -> Sheet:
    votable = optional("astropy.io.votable", content.kind, EXTRA)
    markup = content.read().replace(b"\0", b"")  # So that UTF-16 is searched too.
    if re.search(rb"<(\w+:)?STREAM\b[^<]*\bhref\s*=|<!(ENTITY|ATTLIST)", markup):
        raise InputError("the VOTable refers to data outside it, which hpfit does not fetch.")
    # The library makes room for as many rows as are claimed.
    for rows in re.findall(rb"nrows\s*=\s*[\"'](\d{1,18})", markup):
        require_cells(int(rows))
    tables = [(each.name, each) for each in votable.parse(_renewed(content)).iter_tables()]
    table = chosen(_by_name(tables), options.sheet, "table")
    columns = zip(table.to_table(use_names_over_ids=True).itercols(), table.fields, strict=True)
    return _of_masked(
        {each.name: _without_null(each, field.values.null) for each, field in columns}
    )


def _renewed(content: Content) -> io.BytesIO:
    """In a VOTable that says it is older than 1.3, astropy reads an empty integer as 0."""
    data = content.read()
    codec = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "latin-1"
    return io.BytesIO(_OLD_VERSION.sub(r"\g<1>1.3", data.decode(codec), count=1).encode(codec))


def read_fixed_width(content: Content, options: ReadOptions) -> Sheet:
    ascii_tables = optional("astropy.io.ascii", content.kind, EXTRA)
    text = Text(content, options.encoding)
    lines = [line.rstrip() for line in text.lines()]
    if content.kind == "IPAC":
        _require_aligned(lines)
    reader = ascii_tables.get_reader(
        getattr(ascii_tables, content.kind.title()), fill_values=[("", "0")]
    )
    table = reader.read(list(filter(None, lines)))
    nulls = {name: null for null, _, *names in reader.data.fill_values for name in names}
    sheet = _of_masked(
        {name: _without_null(table[name], nulls.get(name)) for name in table.colnames}
    )
    sheet.notices[:0] = text.notices
    return sheet


def _require_aligned(lines: list[str]) -> None:
    """astropy drops whatever stands under a bar or beyond the last, be it a digit or a sign."""
    header = next((line for line in lines if line.startswith("|")), "")
    bars = [at for at, character in enumerate(header) if character == "|"]
    require_shape(len(lines), len(bars) - 1)
    for number, line in enumerate(lines, 1):
        outside = len(line) > len(header) or any(line[at : at + 1].strip() for at in bars)
        if not line.lstrip().startswith(("|", "\\")) and (outside or "\t" in line):
            raise InputError(f"line {number} does not keep between the bars of its IPAC header.")


def _by_name(tables: list[tuple[str | None, Any]]) -> dict[str, Any]:
    """Their numbers from 1 stand in for names that are absent or repeated."""
    names = [name for name, _ in tables]
    return {
        name if name and names.count(name) == 1 else str(number): table
        for number, (name, table) in enumerate(tables, 1)
    }


def _of_masked(columns: Any) -> Sheet:
    single, arrays = {}, []
    for name, column in columns.items():
        values, gaps = np.asarray(column), np.ma.getmaskarray(column)
        if values.ndim != 1 or any(isinstance(cell, np.ndarray) for cell in values[:1]):
            arrays.append(f"'{name}'")
        elif values.dtype.kind == "f":
            single[name] = np.where(gaps, np.nan, values)
        else:  # As text, large identifiers keep their digits.
            single[name] = np.where(gaps, "", values.astype(str)) if gaps.any() else values
    if not single:
        raise InputError("its table has no column of single values.")
    sheet = of_columns(list(single), list(single.values()))
    if arrays:
        sheet.notices.append(f"Left out {listed(arrays)}, where each cell holds an array.")
    return sheet
