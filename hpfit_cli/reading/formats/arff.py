"""Weka's ARFF.

SciPy's reader drops weights, and refuses text and accents. liac-arff refuses weights and dates.
"""

import csv
import re
from collections.abc import Iterator

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.reading.text.lines import Text

_ATTRIBUTE = re.compile(r"""@attribute\s+('[^']*'|"[^"]*"|[^\s{]+)\s*(.*)""", re.IGNORECASE)
_WEIGHT = re.compile(r"[,\s]\{([^{}'\"]*)\}$")


def read_arff(content: Content, options: ReadOptions) -> Sheet:
    text, names, factors = Text(content, options.encoding), list[str](), {}
    for first, line in _meant(text):
        if line.casefold().startswith("@data"):
            break
        if attribute := _ATTRIBUTE.match(line):
            name, kind = attribute.groups()
            if kind.startswith("{"):
                levels = _cells(kind[1:].rpartition("}")[0], first)
                factors[len(names)] = [level for level in levels if level != "?"]
            names.append(name.strip("'\""))
            require_shape(0, len(names))
    else:
        raise InputError("it has no @data line.")
    if not names:
        raise InputError("it has no @attribute line.")
    require_shape(text.line_count - first, len(names))

    width = len(names)
    if weighted := any(
        line.endswith("}") and _WEIGHT.search(line) for _, line in _meant(text, first)
    ):
        taken = {name.casefold() for name in names}
        names.append("instance_weight" if "weight" in taken else "weight")
        text.notices.append(f"The rows have weights. --weights {names[-1]} uses them.")

    def rows() -> Iterator[list[str]]:
        for number, line in _meant(text, first):
            if line.startswith("{"):
                raise InputError("hpfit does not read sparse ARFF. Save it as CSV.")
            if weight := weighted and _WEIGHT.search(line):
                line = line[: weight.start()].rstrip().removesuffix(",")
            if len(cells := _cells(line, number)) != width:
                raise InputError(f"line {number} has {counted(len(cells), 'cell')} of {width}.")
            yield [*cells, weight[1] if weight else "1"] if weighted else cells

    return Sheet(
        names,
        len(names),
        lambda: in_chunks(rows(), len(names)),
        factors=factors,
        aside=frozenset(range(width, len(names))),
        notices=text.notices,
    )


def _meant(text: Text, skipped: int = 0) -> Iterator[tuple[int, str]]:
    """With their numbers from 1, and without comments and blank lines."""
    for number, line in enumerate(map(str.strip, text.lines(skipped)), skipped + 1):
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
