"""A table as terminal text, Markdown and CSV."""

import textwrap
from typing import Any
from urllib.parse import quote

from hpfit.core.tables import tabulated
from hpfit_cli.reports.tables.table import Panel, Shown, Table
from hpfit_cli.support.escaping import csv_text, markdown, markdown_table
from hpfit_cli.support.faults import printable

_HEADER = "panel row statistic value low high published datasets profile"


def as_text(table: Table) -> str:
    lines = [table.title]
    for panel in table.panels:
        header, *body = tabulated(_text_rows(panel), right_from=1).split("\n")
        lines += ["", panel.title, header, "-" * len(header), *body]
    lines.append("")
    lines += [textwrap.fill(each, 100, subsequent_indent="  ") for each in table.remarks]
    return "".join(printable(line) + "\n" for line in lines)


def _text_rows(panel: Panel) -> list[list[str]]:
    """Intervals and published figures stand beneath ours, which keeps the lines short."""
    rows = [["", *panel.columns]]
    for label, cells in panel.lines():
        values, *parts, _ = zip(*cells, strict=True)
        rows.append([label, *values])
        beneath = zip(("  95% interval", "  datasets", "  published"), parts, strict=True)
        rows += [[name, *texts] for name, texts in beneath if any(texts)]
    return rows


def as_markdown(table: Table) -> str:
    lines = [f"# {markdown(table.title)}"]
    if table.picture:
        lines += ["", f"![{markdown(table.title)}]({quote(table.picture)})"]
    if table.claims:
        lines += ["", "## Claims", "", markdown_table(table.claims)]
    if legend := table.legend("In square brackets"):
        lines += ["", legend]
    for panel in table.panels:
        grid = tabulated(panel.grid(markdown, _markdown_cell), right_from=1, style="pipe")
        lines += ["", f"## {markdown(panel.title)}", "", grid]
    lines += ["", *(f"- {markdown(note)}" for note in table.notes)]
    return "\n".join(lines) + "\n"


def _markdown_cell(cell: Shown) -> str:
    value = f"**{markdown(cell.value)}**" if cell.is_best else markdown(cell.value)
    published = cell.published and rf"\[{cell.published}\]"
    parts = value, cell.interval and f"({cell.interval})", cell.failures, published
    return " ".join(filter(None, parts))


def as_csv(table: Table) -> str:
    """One figure a line, at full precision."""
    rows: list[Any] = [_HEADER.split()]
    for title, row, name, cell in ((p.title, *each) for p in table.panels for each in p.cells()):
        value, ends = cell.estimate.value, cell.estimate.interval or (None, None)
        value = int(value) if value is not None and cell.summary.digits == value % 1 == 0 else value
        rest = cell.beside, cell.estimate.datasets, table.profile
        rows.append([title, row, name, value, *ends, *rest])
    return csv_text(rows)
