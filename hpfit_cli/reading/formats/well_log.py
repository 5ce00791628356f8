"""Well logs in the Log ASCII Standard, whose ending .las is also that of point clouds.

lasio reads the header. It would run short rows together, misread commas between cells, and keep
the NULLs of a curve that has a word, so the data are split here.
"""

import io
import logging
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.reading.cells import decimal_mark, parse_number
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.formats.libraries import optional
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.reading.text.lines import Text
from hpfit_cli.reading.text.splitting import WHITESPACE, records
from hpfit_cli.support.decoding import as_shown

_DATA = re.compile(r"\s*~(A|Log_Data)", re.IGNORECASE)


def read_well_log(content: Content, options: ReadOptions) -> Sheet:
    lasio = optional("lasio", content.kind, "wells")
    logging.getLogger("lasio").setLevel(logging.CRITICAL)
    text, header = Text(content, options.encoding), []
    for line in text.lines():
        if _DATA.match(line):
            break
        header.append(as_shown(line))
    else:
        raise InputError("the well log has no ~A section, which holds the data.")
    log = lasio.read(io.StringIO("".join(header)), ignore_data=True, mnemonic_case="preserve")
    names = [curve.original_mnemonic for curve in log.curves]
    null = _stated(log.well, "NULL")
    wrapped = _stated(log.version, "WRAP").upper() == "YES"
    delimiter = {"COMMA": ",", "TAB": "\t"}.get(_stated(log.version, "DLM").upper(), WHITESPACE)
    if not (width := len(names)):
        raise InputError("the well log has no ~C section, which names the curves.")
    first = len(header) + 1
    require_shape(0 if wrapped else text.line_count - first, width)

    def rows() -> Iterator[list[str]]:
        row: list[str] = []
        for number, cells, line in records(text.lines(first), delimiter, first):
            if line.lstrip().startswith("~"):
                break
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            # A wrapped row begins with its depth, on a line of its own.
            in_step = bool(row) or len(cells) in (1, width)
            row += cells
            if not in_step or len(row) > width or (len(row) < width and not wrapped):
                raise InputError(
                    f"the row at line {number + 1} has {counted(len(row), 'value')} for "
                    f"{counted(width, 'curve')}."
                )
            if len(row) == width:
                yield row
                row = []
        if row:
            raise InputError("the well log's last row is cut short.")

    decimal = decimal_mark((cell for row in islice(rows(), 2000) for cell in row), ",")
    code = parse_number(null, ".")

    def is_null(cell: str) -> bool:
        return cell.strip() == null or (code is not None and parse_number(cell, decimal) == code)

    def known() -> Iterator[list[str]]:
        return (["" if is_null(cell) else cell for cell in row] for row in rows())

    separator = "," if decimal == "." else ";"
    return Sheet(
        names, width, lambda: in_chunks(known(), width), decimal, separator, notices=text.notices
    )


def _stated(section: Any, mnemonic: str) -> str:
    return next((str(item.value) for item in section if item.mnemonic.upper() == mnemonic), "")
