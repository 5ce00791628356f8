"""Delimited text, in any encoding."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from hpfit.errors import InputError
from hpfit_cli.reading.cells import decimal_mark, is_number
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.layout import Row, find_layout, usual_width
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks
from hpfit_cli.support.decoding import marked_encoding

WHITESPACE = " "
_DELIMITERS = (";", "\t", "|", ",", WHITESPACE)
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "whitespace": WHITESPACE}
_SAMPLE_CHARACTERS = 20_000
_SAMPLE_LINES = 60
_LONGEST_LINE = 1_000_000
# Follows the last line. An open quotation swallows it.
_END = "\0"


def read_delimited(content: Content, options: ReadOptions) -> Sheet:
    encoding, line_count, notices = _survey(content, options.encoding)

    def batches() -> Iterator[list[str]]:
        with content.open() as stream, io.TextIOWrapper(stream, encoding, "replace") as text:
            batch = [text.readline().lstrip("\ufeff")]
            while following := text.readlines(1 << 16):
                yield batch
                batch = following
            yield [*batch[:-1], batch[-1].rstrip("\x1a")]

    def lines() -> Iterator[str]:
        return chain.from_iterable(batches())

    sample = _first_lines(lines())
    delimiter = _given_delimiter(options.delimiter) or _best_delimiter(sample, options.decimal)
    layout = find_layout(_split(sample, delimiter), options.header)
    require_shape(line_count, layout.width)

    def rows() -> Iterator[list[str]]:
        return _rows(lines(), delimiter, layout.first_line, layout.width)

    # Commas between cells settle the mark, unless quoted cells near the top say otherwise.
    evidence = islice(rows(), 2000 if delimiter == "," else None)
    return Sheet(
        layout.names,
        layout.width,
        lambda: in_chunks(rows(), layout.width),
        options.decimal or decimal_mark(chain.from_iterable(evidence), delimiter),
        "," if delimiter == WHITESPACE else delimiter,
        notices=notices + layout.notices,
    )


def _survey(content: Content, given: str | None) -> tuple[str, int, list[str]]:
    """The encoding, about how many lines there are, and any notice."""
    encoding = marked_encoding(content.head()) or given or "utf-8"
    try:
        b"x".decode(encoding, "ignore")
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding called '{encoding}'.") from None
    line_count, valid = 0, True
    for block in chain(content.blocks(), [b""]):
        ends = block.count(b"\n") or block.count(b"\r")
        line_count += ends
        try:
            text = decoder.decode(block, final=not block) if valid else block.decode("latin-1")
        except UnicodeError:
            if encoding != "utf-8" or given:
                raise InputError(f"it is not valid {encoding}. Check --encoding.") from None
            valid, text = False, block.decode("latin-1")
        if "\0" in text:
            raise InputError("it is not a text file, nor xlsx, Parquet, npy, npz, rda or rds.")
        if not ends and len(block) > _LONGEST_LINE:
            raise InputError(f"a line has over {_LONGEST_LINE:,} characters, so it is no table.")
    if valid:
        return encoding, line_count, []
    notice = "The file is not UTF-8, so it was read as Windows-1252. --encoding changes that."
    return "cp1252", line_count, [notice]


def _first_lines(lines: Iterable[str]) -> list[str]:
    sample: list[str] = []
    length = 0
    for line in lines:
        length += len(line.strip())
        sample.append(line)
        if length > _SAMPLE_CHARACTERS and len(sample) > _SAMPLE_LINES:
            break
    return sample


def _given_delimiter(name: str | None) -> str | None:
    delimiter = _NAMED_DELIMITERS.get(name or "", name)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"the delimiter must be one character, tab or space, not '{name}'.")
    return delimiter


def _best_delimiter(sample: list[str], decimal: str | None) -> str:
    """The right one makes several columns, and the largest share of numbers."""
    splits = {delimiter: _split(sample, delimiter) for delimiter in _DELIMITERS}

    def plausibility(delimiter: str) -> tuple[bool, float, float]:
        rows = splits[delimiter]
        if not rows:
            return False, -1.0, 0.0
        width = usual_width(rows)
        cells = [cell for row in rows[-20:] for cell in row.cells[:50] if cell]
        regular = sum(len(row.cells) == width for row in rows) / len(rows)
        numeric = sum(map(is_number, cells)) / max(len(cells), 1)
        # Text or decimal commas can make another split look more numeric, but its header is off.
        headed = any(len(row.cells) == width and not is_number(row.cells[-1]) for row in rows[:10])
        return width > 1, numeric + regular * (numeric > 0) + headed * (numeric > 0), regular

    best = max(_DELIMITERS, key=plausibility)
    whole = splits[";"]
    one_column = whole and usual_width(whole) == 1 and is_number(whole[-1].cells[0])
    if best in (",", WHITESPACE) and one_column and all(is_number(r.cells[0]) for r in whole[1:]):
        # Each line is also one number, as in 1,5 or 1 234. Only a header could tell.
        top = splits[best][0].cells
        if decimal == "," or (len(top) == 1 and decimal is not None):
            return ";"
        if len(top) == 1 and not is_number(top[0]):
            raise InputError(
                f"'{whole[-1].cells[0]}' could be one number or several cells. "
                "Give --decimal if it is one number, or else --delimiter."
            )
    return best


def _reader(lines: Iterable[str], delimiter: str) -> "csv._reader":  # type: ignore[name-defined]
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _split(lines: list[str], delimiter: str) -> list[Row]:
    """The rows that are not blank."""
    reader, rows, line = _reader(lines, delimiter), [], 0
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(Row(line, [" ".join(cell.split()) for cell in cells]))
            line = reader.line_num
    except csv.Error:  # A field too long for a cell: not this delimiter.
        return []
    return rows


def _rows(lines: Iterable[str], delimiter: str, first_line: int, width: int) -> Iterator[list[str]]:
    """The rows that are not blank, each of exactly `width` cells."""
    reader = _reader(chain(islice(lines, first_line, None), [_END]), delimiter)
    try:
        for cells in reader:
            if not cells or not (cells[0].strip() or any(map(str.strip, cells))):
                continue
            if _END in cells[-1]:
                if cells == [_END]:
                    return
                break
            if len(cells) != width:
                line = first_line + reader.line_num
                if any(map(str.strip, cells[width:])):
                    raise InputError(f"line {line} has more cells than the {width} expected.")
                if len(cells) < width and delimiter == WHITESPACE:
                    raise InputError(
                        f"line {line} has {len(cells)} cells of {width}, and spaces do not show "
                        "which are missing. Write NA in those, or give --delimiter."
                    )
                cells = cells[:width] + [""] * (width - len(cells))
            yield cells
    except csv.Error:
        pass
    raise InputError("a quotation mark is never closed, or a cell is far too long.")
