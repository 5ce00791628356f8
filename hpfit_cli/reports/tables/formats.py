"""A table as terminal text, Markdown and CSV."""

import textwrap
from urllib.parse import quote

from hpfit.core.tables import tabulated
from hpfit_cli.reports.tables.table import Cell, Panel, Table
from hpfit_cli.support.escaping import csv_text, markdown
from hpfit_cli.support.faults import printable


def as_text(table: Table) -> str:
    lines = [table.title]
    for panel in table.panels:
        header, *body = tabulated(_text_rows(panel), right_from=1).split("\n")
        lines += ["", panel.title, header, "-" * len(header), *body]
    lines.append("")
    lines += [textwrap.fill(note, 100, subsequent_indent="  ") for note in table.notes]
    return "".join(printable(line) + "\n" for line in lines)


def _text_rows(panel: Panel) -> list[list[str]]:
    """Intervals and published figures stand beneath ours, which keeps the lines short."""
    rows = [["", *(column.name for column in panel.columns)]]
    for label, cells in panel.lines():
        values, intervals, published, _ = zip(*cells, strict=True) if cells else ((), (), (), ())
        rows.append([label, *values])
        beneath = {"  95% interval": intervals, "  published": published}
        rows += [[name, *texts] for name, texts in beneath.items() if any(texts)]
    return rows


def as_markdown(table: Table) -> str:
    lines = [f"# {markdown(table.title)}"]
    if table.picture:
        lines += ["", f"![{markdown(table.title)}]({quote(table.picture)})"]
    if legend := table.legend("In square brackets"):
        lines += ["", legend]
    for panel in table.panels:
        grid = tabulated(panel.grid(markdown, _markdown_cell), right_from=1, style="pipe")
        lines += ["", f"## {markdown(panel.title)}", "", grid]
    lines += ["", *(f"- {markdown(note)}" for note in table.notes)]
    return "\n".join(lines) + "\n"


def _markdown_cell(cell: Cell) -> str:
    value = f"**{markdown(cell.value)}**" if cell.is_best else markdown(cell.value)
    parts = (
        value,
        cell.interval and f"({cell.interval})",
        cell.published and rf"\[{cell.published}\]",
    )
    return " ".join(filter(None, parts))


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
            *(panel.beside(label).get(name), cell.datasets, table.profile),
        ]
        for panel in table.panels
        for label, cells in panel.rows.items()
        for name, cell in cells.items()
    ]
    return csv_text([header, *rows])
