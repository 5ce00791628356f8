"""Rows of text as a table, for a terminal, in Markdown or in HTML."""

from collections.abc import Sequence
from typing import Literal

from tabulate import tabulate


def tabulated(
    rows: Sequence[Sequence[str]],
    right_from: int | None = None,
    style: Literal["plain", "pipe", "html", "unsafehtml"] = "plain",
) -> str:
    """The first row is the header. Columns from `right_from` on are aligned right.

    "pipe" is Markdown. Only "html" escapes its cells.
    """
    return tabulate(
        rows,
        headers=() if style == "plain" else "firstrow",  # In plain text they would get wider.
        tablefmt=style,
        stralign=None if style.endswith("html") else "left",  # A style sheet aligns those.
        colalign=None if right_from is None else ["left"] * right_from + ["right"] * len(rows[0]),
        disable_numparse=True,
        preserve_whitespace=True,
    )
