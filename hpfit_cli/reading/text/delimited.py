"""Delimited text."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, compress, islice

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.reading.cells import Gaps, decimal_mark, is_number, plain_columns
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.sheet import Cells, ReadOptions, Sheet, chunk_rows, in_chunks
from hpfit_cli.reading.text.body import Body
from hpfit_cli.reading.text.layout import find_layout
from hpfit_cli.reading.text.lines import Text
from hpfit_cli.reading.text.shape import COMMENT_MARKS, RowKind, Shape, TextRow
from hpfit_cli.reading.text.splitting import (
    WHITESPACE,
    best_delimiter,
    given_delimiter,
    probe,
    records,
    rows_of,
)

# A table must begin within so much text.
HEAD_CHARACTERS = 4_000_000
# The top of a file is read until a batch of lines is nearly all data, and no further.
BATCH_LINES, BATCH_CHARACTERS = 500, 200_000


def read_delimited(content: Content, options: ReadOptions) -> Sheet:
    text, skip, gaps = Text(content, options.encoding), options.skip or 0, Gaps(options.missing)
    first_lines = _taken((line.replace("\0", "") for line in text.lines(skip)), HEAD_CHARACTERS)
    sample = probe(first_lines)
    delimiter = given_delimiter(options.delimiter) or best_delimiter(sample, options.decimal, gaps)
    if not (sampled := rows_of(sample, delimiter)):
        raise InputError(f"nothing follows line {skip}." if skip else "the file is empty.")
    shape = Shape.of(sampled, delimiter == WHITESPACE, gaps)
    require_shape(text.line_count, shape.width)

    head, read = _head(first_lines, delimiter, skip, shape)
    tail = None
    if skip + read < text.line_count:
        is_whole = skip + len(first_lines) == text.line_count
        last = _taken(reversed(first_lines if is_whole else text.last_lines), BATCH_CHARACTERS)
        tail = rows_of(last[::-1], delimiter, text.line_count - len(last))
    layout = find_layout(head, tail, shape, options)
    if text.padded_lines > layout.first_line:
        raise InputError(
            f"line {text.padded_lines} has NUL bytes, so it is damaged or is not a text file."
        )
    require_shape(text.line_count, layout.width)
    body = Body(layout, [row for row in head if row.line >= layout.first_line][:200])
    lines = partial(text.lines, layout.first_line, layout.end_line)

    def rows() -> Iterator[list[str]]:
        return body.rows(records(lines(), delimiter, layout.first_line))

    def quick_chunks() -> Iterator[Sequence[Cells]]:
        """Plain rows a batch at a time, and from the first batch that is not, cell by cell."""
        remaining, first = lines(), layout.first_line
        numeric = [is_number(cell) for cell in next(rows(), ())]
        skipped = (*COMMENT_MARKS, *(delimiter.join(names).strip() for names in layout.headers))
        while batch := list(islice(remaining, chunk_rows(layout.width, 100))):
            if not any(numeric) or any(line.lstrip().startswith(skipped) for line in batch):
                break
            bare = (" ".join(line.split()) + "\n" for line in batch) if shape.spaced else batch
            columns = plain_columns("".join(bare), len(batch), numeric, delimiter, decimal)
            if columns is None or not np.isfinite(list(compress(columns, numeric))).all():
                break
            yield columns
            first += len(batch)
        rest = records(chain(batch, remaining), delimiter, first)
        yield from in_chunks(body.rows(rest), layout.width)

    # Commas between cells settle the mark, unless quoted cells near the top say otherwise.
    evidence = islice(rows(), 2000 if delimiter == "," else None)
    decimal = options.decimal or decimal_mark(chain.from_iterable(evidence), delimiter)
    layout.notices[:0] = text.notices
    return Sheet(
        layout.names,
        layout.width,
        lambda: in_chunks(rows(), layout.width),
        decimal,
        "," if delimiter == WHITESPACE else delimiter,
        aside=layout.aside,
        has_row_labels=options.unnamed == "first",
        quick_chunks=quick_chunks if text.line_count > chunk_rows(layout.width, 1) else None,
        notices=layout.notices,
    )


def _taken(lines: Iterator[str], characters: int) -> list[str]:
    taken = []
    for line in lines:
        taken.append(line)
        if (characters := characters - len(line)) < 0 and len(taken) > 10:
            break
    return taken


def _head(lines: list[str], delimiter: str, first: int, shape: Shape) -> tuple[list[TextRow], int]:
    """The rows up to where the table is plainly under way, and how many lines those are."""
    rows: list[TextRow] = []
    done = 0
    while done < len(lines):
        batch = _taken(iter(lines[done : done + BATCH_LINES]), BATCH_CHARACTERS)
        batch_rows = rows_of(batch, delimiter, first + done)
        rows, done = rows + batch_rows, done + len(batch)
        kinds, half = [shape.kind(row) for row in batch_rows], len(batch_rows) // 2
        if RowKind.DATA in kinds[:half] and RowKind.TEXT not in kinds[half:]:
            break
    return rows, done
