"""A summary as a file for a paper, a page or a spreadsheet."""

import html
from collections.abc import Callable

from hpfit.diagnostics.summary.text import Summary
from hpfit_cli.support.escaping import csv_text, latex, latex_table, markdown, markdown_table


def _as_markdown(summary: Summary) -> str:
    lines = [f"# {markdown(summary.title)}", "", markdown_table(summary.grid, right_from=1), ""]
    return "\n".join([*lines, *(f"- {markdown(note)}" for note in summary.remarks), ""])


def _as_latex(summary: Summary) -> str:
    alignment = "l" + "r" * (len(summary.grid[0]) - 1)
    notes = r"\par ".join(map(latex, summary.remarks))
    lines = [
        r"% Needs \usepackage{booktabs}",
        rf"\begin{{table}}[htbp]\centering\small\caption{{{latex(summary.title)}}}",
        latex_table([map(latex, row) for row in summary.grid], alignment),
        rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _as_html(summary: Summary) -> str:
    lines = [
        f'<!doctype html>\n<meta charset="utf-8"><title>{html.escape(summary.title)}</title>',
        "<style>body{font-family:sans-serif;max-width:50em;margin:2em auto}"
        "td,th{padding:.2em .8em;text-align:right}tr>:first-child{text-align:left}</style>",
        summary.as_html("h1"),
    ]
    return "\n".join(lines) + "\n"


def _as_csv(summary: Summary) -> str:
    return csv_text([["" if cell == "-" else cell for cell in row] for row in summary.grid])


EXPORTS: dict[str, Callable[[Summary], str]] = {
    ".md": _as_markdown,
    ".tex": _as_latex,
    ".html": _as_html,
    ".csv": _as_csv,
}
