"""FITS, VOTable, IPAC and CDS tables, which astropy reads by their own headers."""

import re
from typing import Any

import numpy as np

from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_cells, require_shape
from hpfit_cli.reading.formats.libraries import chosen, optional
from hpfit_cli.reading.formats.typed import of_columns
from hpfit_cli.reading.sheet import ReadOptions, Sheet
from hpfit_cli.reading.text.lines import Text

EXTRA = "astronomy"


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
    if column.null in (None, "") or stored.shape != values.shape:
        return values
    if stored.dtype.kind == "S":
        return np.ma.array(values, mask=np.char.strip(stored) == str(column.null).strip().encode())
    return np.ma.array(values, mask=stored == column.null)


def read_votable(content: Content, options: ReadOptions) -> Sheet:
    votable = optional("astropy.io.votable", content.kind, EXTRA)
    markup = content.read().replace(b"\0", b"")  # So that UTF-16 is searched too.
    if re.search(rb"<(\w+:)?STREAM\b[^<]*\bhref\s*=|<!(ENTITY|ATTLIST)", markup):
        raise InputError("the VOTable refers to data outside it, which hpfit does not fetch.")
    # The library makes room for as many rows as are claimed.
    for rows in re.findall(rb"nrows\s*=\s*[\"'](\d{1,18})", markup):
        require_cells(int(rows))
    tables = [(each.name, each) for each in votable.parse(content.whole()).iter_tables()]
    table = chosen(_by_name(tables), options.sheet, "table").to_table(use_names_over_ids=True)
    return _of_masked(table.columns)


def read_fixed_width(content: Content, options: ReadOptions) -> Sheet:
    ascii_tables = optional("astropy.io.ascii", content.kind, EXTRA)
    text = Text(content, options.encoding)
    lines = [line.rstrip() for line in text.lines()]
    if content.kind == "IPAC":
        _require_aligned(lines)
    table = ascii_tables.read(list(filter(None, lines)), format=content.kind.lower(), guess=False)
    sheet = _of_masked(table.columns)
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
