"""Keeping a user's text as text, in formats that would otherwise act on it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " "}
    | {"–": "--", "−": "$-$", "≥": r"$\geq$", "≤": r"$\leq$", "×": r"$\times$", "γ": r"$\gamma$"}
    | {"⌊": r"$\lfloor$", "⌋": r"$\rfloor$"}
    | {"ε": r"$\varepsilon$", "ρ": r"$\rho$", "ν": r"$\nu$", "α": r"$\alpha$", "β": r"$\beta$"}
    | {"·": r"$\cdot$", "²": "$^2$", "°": r"$^\circ$"}
)
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?")


def latex(text: str) -> str:
    return text.translate(_LATEX)


def markdown(text: str) -> str:
    # An underscore inside a word is no emphasis.
    return re.sub(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text).replace("\n", " ")


def latex_row(cells: Iterable[str]) -> str:
    return " & ".join(map(latex, cells)) + r" \\"


def markdown_table(rows: Sequence[Sequence[str]], right_from: int) -> list[str]:
    """The lines of a table whose first row is its header. Later columns are aligned right."""
    header, *body = ([markdown(cell) for cell in row] for row in rows)
    rule = [":--" if index < right_from else "--:" for index in range(len(header))]
    return [f"| {' | '.join(row)} |" for row in (header, rule, *body)]


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return stream.getvalue()
