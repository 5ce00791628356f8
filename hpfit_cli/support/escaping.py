"""Keeping a user's text as text, in formats that would otherwise act on it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import IO, Any

from hpfit.core.tables import tabulated

# Not pylatexenc: pdfLaTeX stops at nearly half of the commands that it writes, such as those for
# ą, « and Cyrillic, unless the document loads further packages.
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " "}
    | {"–": "--", "−": "$-$", "≥": r"$\geq$", "≤": r"$\leq$", "×": r"$\times$"}
    | {"⌊": r"$\lfloor$", "⌋": r"$\rfloor$"}
    | {"ε": r"$\varepsilon$", "µ": r"$\mu$", "·": r"$\cdot$", "°": r"$^\circ$", "±": r"$\pm$"}
    | {"†": r"$^\dagger$", "∞": r"$\infty$", "√": r"$\surd$", "…": r"\dots{}", "—": "---"}
    | {"\u2018": "`", "\u2019": "'", "“": "``", "”": "''", '"': r"\texttt{\char34}", "`": r"\`{}"}
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?")


def latex(text: str) -> str:
    """pdfLaTeX stops at a character that its fonts lack, so such a one is shown by its number."""
    runs = re.split("(?<=-)(?=-)", unicodedata.normalize("NFC", text))  # Two would make a dash.
    escaped = "{}".join(run.translate(_LATEX) for run in runs)
    return re.sub(r"[^ -~]", lambda found: _latex_letter(found[0]), escaped)


def _latex_letter(letter: str) -> str:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if letter in "ßæÆœŒøØłŁ¡¿§¶©" or (base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS):
        return letter if not marks else rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    if letter.isspace():
        return " "
    match unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", "SMALL", "LETTER", name] if name != "OMICRON":
            return rf"$\{name.lower()}$"
        case ["GREEK", "CAPITAL", "LETTER", name] if letter in "ΓΔΘΛΞΠΣΦΨΩ":
            return rf"$\{name.title()}$"
        case ["SUBSCRIPT" | "SUPERSCRIPT" as level, _] if letter.isdigit():
            return f"${'_' if level == 'SUBSCRIPT' else '^'}{unicodedata.digit(letter)}$"
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def markdown(text: str) -> str:
    # An underscore inside a word is no emphasis.
    special = r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])|^#|^[-+](?=\s|-)|(?<=\s)#+$"
    escaped = re.sub(special, r"\\\g<0>", re.sub(r"[\x00-\x1f\x7f]", " ", text).strip())
    return re.sub(r"^(\d+)([.)])(?=\s)", r"\1\\\2", escaped)  # It would begin a list.


def latex_table(rows: Iterable[Iterable[str]], alignment: str) -> str:
    """Its cells are LaTeX already, and its first row is the header.

    tabulate's booktabs style would escape them again, and has no header that spans columns.
    """
    header, *body = (" & ".join(row) + r" \\" for row in rows)
    lines = [r"\toprule", header, r"\midrule", *body, r"\bottomrule"]
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *lines, r"\end{tabular}"])


def markdown_table(rows: Iterable[Iterable[str]], right_from: int | None = None) -> str:
    return tabulated([[*map(markdown, row)] for row in rows], right_from, "pipe")


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    write_csv(stream := io.StringIO(), rows)
    return stream.getvalue()


class _LineFeeds:
    def __init__(self, stream: IO[str]) -> None:
        self._write = stream.write

    def write(self, row: str) -> None:
        self._write(row[:-2] + "\n")


def csv_writer(stream: IO[str], delimiter: str = ",") -> Any:
    """Rows end in \\n. Python before 3.13 quotes a lone \\r only if it ends rows with one too."""
    return csv.writer(_LineFeeds(stream), delimiter=delimiter, lineterminator="\r\n")


def write_csv(stream: IO[str], rows: Iterable[Iterable[Any]]) -> None:
    csv_writer(stream).writerows(
        [
            # Most texts begin harmlessly, and a million rows have many.
            spreadsheet_text(cell) if isinstance(cell, str) and not cell[:1].isalnum() else cell
            for cell in row
        ]
        for row in rows
    )
