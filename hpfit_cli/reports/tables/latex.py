"""A table as LaTeX floats, each of which fits a page."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hpfit_cli.reports.figures.drawing import in_lots
from hpfit_cli.reports.tables.table import Panel, Shown, Table
from hpfit_cli.support.escaping import latex, latex_table

# What the page of the article class holds in \scriptsize: characters across, and lines down. A
# little more is allowed, and scaled to fit.
MOST_CHARACTERS, MOST_LINES = 122, 72
_UNSCALED_CHARACTERS = 96
# Notes are set smaller, and so many of their characters take the place of one line.
_NOTE_CHARACTERS = 124
# A grid's title, header and rules take the place of so many lines.
_FRAME_LINES = 4

# Outside a document this opens one, so that the file also compiles by itself.
_OPENING = r"""% Needs \usepackage{booktabs,graphicx} when \input. It also compiles as it is.
\def\hpfitbegin{}\def\hpfitend{}
\expandafter\ifx\csname @nodocument\endcsname\relax\else
\def\hpfitbegin{\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}}
\def\hpfitend{\end{document}}\fi
\hpfitbegin"""
_FIT_WIDTH = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_FIT_HEIGHT = (
    r"\resizebox*{!}{\ifdim\totalheight>0.9\textheight0.9\textheight\else\totalheight\fi}{%"
)


class _Block(NamedTuple):
    lines: list[str]
    height: float


class _Strip(NamedTuple):
    """One column of a panel, which takes up to four of LaTeX's."""

    name: str
    cells: Sequence[Shown]
    intervals: bool

    def parts(self) -> list[list[str]]:
        values, intervals, failures, published, _ = zip(*self.cells, strict=True)
        ends = [text and f"({text})" for text in intervals if self.intervals]
        return [[*values], *([*part] for part in (ends, failures, published) if any(part))]

    def width(self) -> int:
        return max(len(self.name) + 1, sum(max(map(len, part)) + 1 for part in self.parts()))

    def header(self, text: Callable[[str], str]) -> str:
        return rf"\multicolumn{{{len(self.parts())}}}{{c}}{{{text(self.name)}}}"

    def shown(self, row: int) -> list[str]:
        value, *others = (
            latex(part[row]).replace("-", "$-$", part[row].startswith("-")) for part in self.parts()
        )
        if self.cells[row].published:
            others[-1] = rf"\textit{{{others[-1]}}}"
        return [rf"\textbf{{{value}}}" if self.cells[row].is_best else value, *others]


def as_latex(table: Table, name: str) -> str:
    def text(words: str) -> str:
        """Only what stands between dollars in a label's `math` is left as it is."""
        parts = table.math[words].split("$") if words in table.math else [words]
        return "$".join(part if at % 2 else latex(part) for at, part in enumerate(parts))

    blocks = [block for panel in table.panels for block in _grids(panel, text)]
    floats: list[list[_Block]] = [[]]
    for block in (*blocks, *_notes([table.legend("In italics"), *table.remarks])):
        if floats[-1] and sum(each.height for each in floats[-1]) + block.height > MOST_LINES:
            floats.append([])
        floats[-1].append(block)
    label, lines = "tab:" + re.sub(r"[^A-Za-z0-9]+", "-", name), [_OPENING]
    for number, float_blocks in enumerate(floats, 1):
        part = f" ({number} of {len(floats)})" * (len(floats) > 1)
        lines += [r"\begin{table}[htbp]\centering", rf"\caption{{{latex(table.title + part)}}}"]
        lines += [rf"\label{{{label}{f'-{number}' * (number > 1)}}}", r"\smallskip", _FIT_HEIGHT]
        lines.append(
            r"\begin{minipage}[b]{0.99\linewidth}\centering\scriptsize\setlength{\tabcolsep}{2.5pt}"
        )
        lines += [line for block in float_blocks for line in block.lines]
        lines += [r"\end{minipage}}", r"\end{table}"]
    return "\n".join([*lines, r"\hpfitend"]) + "\n"


def _grids(panel: Panel, text: Callable[[str], str]) -> Iterator[_Block]:
    """A long panel is cut into several, and so is a wide one."""
    for lines in in_lots(list(panel.lines()), MOST_LINES - _FRAME_LINES):
        labels, rows = zip(*lines, strict=True)
        columns = zip(panel.columns, zip(*rows, strict=True), strict=True)
        strips = [_Strip(name, cells, True) for name, cells in columns]
        room = MOST_CHARACTERS - min(max(map(len, labels)), MOST_CHARACTERS // 2)
        is_across = len({cell.figure for *_, cell in panel.cells()}) == 1
        if not is_across and sum(strip.width() for strip in strips) > room:
            first = next((s for s in strips if any(cell.interval for cell in s.cells)), None)
            strips = [strip._replace(intervals=strip is first) for strip in strips]
        cuts = (in_lots(strips, most) for most in range(len(strips), 0, -1))
        fitting = (cut for cut in cuts if all(sum(s.width() for s in lot) <= room for lot in cut))
        for lot in next(fitting, in_lots(strips, 1)):
            yield _grid(panel.title, labels, lot, text)


def _grid(
    title: str, labels: Sequence[str], strips: Sequence[_Strip], text: Callable[[str], str]
) -> _Block:
    alignment = "".join("rlrr"[: len(strip.parts())] for strip in strips)
    rows = [["", *(strip.header(text) for strip in strips)]]
    for row, label in enumerate(labels):
        rows.append([text(label), *(part for strip in strips for part in strip.shown(row))])
    grid = latex_table(rows, f"l{alignment}") + r"}\par\medskip"
    width = max(map(len, labels)) + sum(strip.width() for strip in strips)
    height = (len(labels) + _FRAME_LINES) * min(1, _UNSCALED_CHARACTERS / width)
    return _Block([rf"\textbf{{{latex(title)}}}\par\smallskip", _FIT_WIDTH, grid], height)


def _notes(notes: Sequence[str]) -> Iterator[_Block]:
    """One paragraph, unless it would fill a page."""
    length = sum(map(len, notes)) // _NOTE_CHARACTERS + 1
    for some in in_lots(notes, -(-len(notes) // -(-length // MOST_LINES))):
        # A word that is longer than a line gets places to break.
        pieces = re.split(r"(?<=\S{40})(?=\S)", " ".join(some).strip())
        text = r"\allowbreak{}".join(map(latex, pieces))
        height = sum(map(len, some)) // _NOTE_CHARACTERS + 1
        yield _Block([rf"{{\fontsize{{6}}{{7}}\selectfont\raggedright {text}\par}}"], height)
