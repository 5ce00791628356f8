"""Counts and lists as text, for messages and summaries."""

from collections.abc import Sequence
from typing import Any


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8, last: str = "and") -> str:
    """As in "a, b and c", cut off after `most` items."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def row_ranges(rows: Sequence[Any], most: int = 30) -> str:
    """Row numbers as "1-10, 14", cut off after `most` ranges. Other labels are listed."""
    if not all(isinstance(row, int) and row >= 0 for row in rows):
        return ", ".join([*map(str, rows[:most]), *["..."] * (len(rows) > most)])
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    shown = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:most]]
    return ", ".join(shown + ["..."] * (len(runs) > most))


def literal(text: str) -> str:
    """Text that Matplotlib will not read as mathematics."""
    return text.replace("$", r"\$")
