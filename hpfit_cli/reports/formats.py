"""A table as terminal text, Markdown, LaTeX and CSV."""

import csv
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import quote

from hpfit_cli.console import aligned
from hpfit_cli.reports.table import Panel, Table

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " "}
    | {"–": "--", "−": "$-$", "≥": r"$\geq$", "≤": r"$\leq$", "×": r"$\times$", "γ": r"$\gamma$"}
    | {"⌊": r"$\lfloor$", "⌋": r"$\rfloor$"}
    | {"ε": r"$\varepsilon$", "ρ": r"$\rho$", "ν": r"$\nu$", "α": r"$\alpha$", "β": r"$\beta$"}
    | {"·": r"$\cdot$"}
)


def as_text(table: Table) -> str:
    lines = [table.title]
    for panel in table.panels:
        header, *body = aligned([panel.header(), *_lines(panel)], right_from=2)
        lines += ["", panel.title, header, "-" * len(header), *body]
    lines.append("")
    lines += [textwrap.fill(note, 100, subsequent_indent="  ") for note in table.notes]
    return "\n".join(lines) + "\n"


def _lines(panel: Panel) -> list[list[str]]:
    return [line for block in panel.blocks() for line in block]


def as_markdown(table: Table) -> str:
    def row(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    lines = [f"# {_markdown(table.title)}"]
    if table.picture:
        lines += ["", f"![{_markdown(table.title)}]({quote(table.picture)})"]
    for panel in table.panels:
        lines += ["", f"## {_markdown(panel.title)}", "", row(map(_markdown, panel.header()))]
        lines.append(row([":--", ":--", *["--:"] * len(panel.columns)]))
        lines += [row(map(_markdown, line)) for line in _lines(panel)]
    lines += ["", *(f"- {_markdown(note)}" for note in table.notes)]
    return "\n".join(lines) + "\n"


def _markdown(text: str) -> str:
    # An underscore inside a word is no emphasis.
    return re.sub(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text).replace("\n", " ")


def as_latex(table: Table) -> str:
    """One float a panel, since a long table would not fit a page."""

    def row(cells: Iterable[str]) -> str:
        return " & ".join(cell.translate(_LATEX) for cell in cells) + r" \\"

    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    for panel in table.panels:
        caption = f"{table.title}: {panel.title}".translate(_LATEX)
        lines += [r"\begin{table}[htbp]", r"\centering\footnotesize", rf"\caption{{{caption}}}"]
        lines.append(r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%")
        lines += [rf"\begin{{tabular}}{{ll{'r' * len(panel.columns)}}}", r"\toprule"]
        lines.append(row(panel.header()))
        for block in panel.blocks():
            lines += [r"\midrule", *map(row, block)]
        lines += [r"\bottomrule", r"\end{tabular}}"]
        if panel is table.panels[-1]:
            notes = " ".join(table.notes).translate(_LATEX)
            lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{\scriptsize {notes}}}")
        lines.append(r"\end{table}")
    return "\n".join(lines) + "\n"


def as_csv(table: Table) -> str:
    """One figure a line, at full precision."""
    header = [
        "panel",
        "row",
        "statistic",
        "value",
        "low",
        "high",
        "published",
        "datasets",
        "profile",
    ]
    rows = [
        [
            *(panel.title, label, name, cell.value, *(cell.interval or (None, None))),
            *(panel.published.get(label, {}).get(name), cell.datasets, table.profile),
        ]
        for panel in table.panels
        for label, cells in panel.rows.items()
        for name, cell in cells.items()
    ]
    return csv_text([header, *rows])


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [
            f"'{cell}" if isinstance(cell, str) and re.match(r"[=+\-@\t\r]", cell) else cell
            for cell in row
        ]
        for row in rows
    )
    return stream.getvalue()
