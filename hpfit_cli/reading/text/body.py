"""A table's rows, each with a cell for every column, from all the rows between its ends."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.reading.text.layout import Layout
from hpfit_cli.reading.text.shape import COMMENT_MARKS, RowKind, TextRow

_WORD = re.compile(r"\S+")
# Fewer rows than this may line up by chance.
ALIGNED_ROWS = 8

# A line's number from 0, its cells and its text. Unlike a TextRow's, the cells may be padded.
Record = tuple[int, list[str], str]


class Body:
    """`sample` has some of the rows, which show whether the columns keep their places."""

    def __init__(self, layout: Layout, sample: Sequence[TextRow] = ()) -> None:
        self._layout, self._told = layout, False
        self._spans = _spans(sample, layout.width) if layout.shape.spaced else None

    def rows(self, records: Iterable[Record]) -> Iterator[list[str]]:
        """Comments and repeated headers are left out, and a first pass adds a notice of them."""
        layout, skipped = self._layout, []
        width, headers = layout.width, layout.headers
        starts = {header[0] for header in headers}
        above: Record | None = None
        for record in records:
            line, cells, text = record
            start = cells[0].strip()
            if not start and not any(map(str.strip, cells)):
                continue
            if start in starts or start.startswith(COMMENT_MARKS) or start.endswith(("--", "==")):
                row = TextRow(line, [" ".join(cell.split()) for cell in cells], text)
                if above and row.cells in headers:
                    self._require_one_table(TextRow(*above))
                if row.cells in headers or layout.shape.kind(row) in (
                    RowKind.COMMENT,
                    RowKind.RULE,
                ):
                    skipped.append(line + 1)
                    continue
            above = record
            yield cells if len(cells) == width else self._fitted(TextRow(line, cells, text))
        if skipped and not self._told:
            layout.notices.append(
                f"Skipped {counted(len(skipped), 'line')} of comments or headings within the "
                f"table, from line {skipped[0]}."
            )
        self._told = True

    def _require_one_table(self, above_header: TextRow) -> None:
        """For a second table that begins too far down to have been seen with the first."""
        if self._layout.shape.kind(above_header) is RowKind.TEXT:
            raise InputError(
                f"a second table begins at line {above_header.line + 1}, {above_header.quoted()}. "
                f"Take it with --skip {above_header.line}, or save each as a file of its own."
            )

    def _fitted(self, row: TextRow) -> list[str]:
        cells, width, shape = row.cells, self._layout.width, self._layout.shape
        where = f"line {row.line + 1}, {row.quoted()},"
        if row.line == self._layout.first_line:
            otherwise = f"If the line is no data, give --skip {row.line + 1}."
        else:
            otherwise = "If the line is no data, put '# ' before it."
        extra = [cell for cell in cells[width:] if cell not in shape.gaps]
        if extra and not extra[0].lstrip().startswith(COMMENT_MARKS):
            raise InputError(
                f"{where} has more cells than the {width} expected. If '{extra[0][:40]}' is only a "
                f"remark, name it with --missing; if it is part of a cell, quote that. {otherwise}"
            )
        if len(cells) >= width or not shape.spaced:
            return cells[:width] + [""] * (width - len(cells))
        if all(cell in shape.gaps for cell in cells):
            return [""] * width
        if self._spans and (placed := _placed(row.text, self._spans)):
            return placed
        raise InputError(
            f"{where} has {counted(len(cells), 'cell')} of {width}, and spaces do not show which "
            f"are missing. Write NA in those. {otherwise}"
        )


def _spans(rows: Sequence[TextRow], width: int) -> list[range] | None:
    """The characters that each column takes up, if the rows are padded so that none overlap."""
    texts = [row.text.expandtabs() for row in rows if len(row.cells) == width]
    found = [[word.span() for word in _WORD.finditer(text)] for text in texts]
    if len(found) < ALIGNED_ROWS or {len(words) for words in found} != {width}:
        return None
    spans = [
        range(min(column)[0], max(end for _, end in column)) for column in zip(*found, strict=True)
    ]
    apart = all(left.stop < right.start for left, right in pairwise(spans))
    return spans if apart and any("  " in text for text in texts) else None


def _placed(text: str, spans: list[range]) -> list[str] | None:
    cells = [""] * len(spans)
    for word in _WORD.finditer(text.expandtabs()):
        start, end = word.span()
        met = [at for at, span in enumerate(spans) if start < span.stop and span.start < end]
        if len(met) != 1 or cells[met[0]]:
            return None
        cells[met[0]] = word.group()
    return cells
