"""A table as terminal text, Markdown, LaTeX and CSV."""

import textwrap
from urllib.parse import quote

from hpfit.core.wording import aligned
from hpfit_cli.reports.tables.table import Panel, Table
from hpfit_cli.support.escaping import csv_text, latex, latex_row, markdown, markdown_table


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
    lines = [f"# {markdown(table.title)}"]
    if table.picture:
        lines += ["", f"![{markdown(table.title)}]({quote(table.picture)})"]
    for panel in table.panels:
        lines += ["", f"## {markdown(panel.title)}", ""]
        lines += markdown_table([panel.header(), *_lines(panel)], right_from=2)
    lines += ["", *(f"- {markdown(note)}" for note in table.notes)]
    return "\n".join(lines) + "\n"


def as_latex(table: Table) -> str:
    """One float a panel, since a long table would not fit a page."""
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    for panel in table.panels:
        caption = latex(f"{table.title}: {panel.title}")
        lines += [r"\begin{table}[htbp]", r"\centering\footnotesize", rf"\caption{{{caption}}}"]
        lines.append(r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%")
        lines += [rf"\begin{{tabular}}{{ll{'r' * len(panel.columns)}}}", r"\toprule"]
        lines.append(latex_row(panel.header()))
        for block in panel.blocks():
            lines += [r"\midrule", *map(latex_row, block)]
        lines += [r"\bottomrule", r"\end{tabular}}"]
        if panel is table.panels[-1]:
            notes = latex(" ".join(table.notes))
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
