"""Weka's ARFF. SciPy's reader refuses text columns and accented levels, which are common."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.reading.text.lines import lines_of, surveyed

_ATTRIBUTE = re.compile(r"""@attribute\s+('[^']*'|"[^"]*"|[^\s{]+)\s*(.*)""", re.IGNORECASE)


def read_arff(content: Content, options: ReadOptions) -> Sheet:
    survey, names, factors = surveyed(content, options.encoding), list[str](), {}
    for first, line in _meant(lines_of(content, survey.encoding)):
        if line.casefold().startswith("@data"):
            break
        if attribute := _ATTRIBUTE.match(line):
            name, kind = attribute.groups()
            if kind.startswith("{"):
                factors[len(names)] = _cells(kind[1:].rpartition("}")[0], first)
            names.append(name.strip("'\""))
            require_shape(0, len(names))
    else:
        raise InputError("it has no @data line.")
    if not names:
        raise InputError("it has no @attribute line.")
    require_shape(survey.line_count - first, len(names))

    def rows() -> Iterator[list[str]]:
        for number, line in _meant(islice(lines_of(content, survey.encoding), first, None), first):
            if line.startswith("{"):
                raise InputError("hpfit does not read sparse ARFF. Save it as CSV.")
            if len(cells := _cells(line, number)) != len(names):
                raise InputError(
                    f"line {number} has {counted(len(cells), 'cell')} of {len(names)}."
                )
            yield cells

    return Sheet(
        names,
        len(names),
        lambda: in_chunks(rows(), len(names)),
        factors=factors,
        notices=survey.notices,
    )


def _meant(lines: Iterable[str], skipped: int = 0) -> Iterator[tuple[int, str]]:
    """With their numbers from 1, and without comments and blank lines."""
    for number, line in enumerate(map(str.strip, lines), skipped + 1):
        if line and not line.startswith("%"):
            yield number, line


def _cells(line: str, number: int) -> list[str]:
    quote = min("'\"", key=lambda mark: (line + mark).index(mark))
    separator = "," if "," in line else "\t" if "\t" in line else " "
    reader = csv.reader(
        [line], delimiter=separator, quotechar=quote, escapechar="\\", skipinitialspace=True
    )
    try:
        cells = next(reader, [])
    except csv.Error:
        raise InputError(f"line {number} has a cell that is far too long.") from None
    return [cell.strip() for cell in cells]
