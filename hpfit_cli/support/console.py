"""Talking to the user. Results go to stdout, everything else to stderr."""

import logging
from collections.abc import Sequence

import click


def notice(message: str) -> None:
    click.echo(message, err=True)


def raise_last(failures: Sequence[Exception]) -> None:
    """Tell of every failure, if there are any. The last one ends the command."""
    for failure in failures[:-1]:
        notice(f"Error: {failure}")
    if failures:
        raise failures[-1]


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notice(record.getMessage())


def show_library_notices() -> None:
    logger = logging.getLogger("hpfit")
    logger.setLevel(logging.INFO)
    if not logger.handlers:
        logger.addHandler(_Notices())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8, last: str = "and") -> str:
    """As in "a, b and c", cut off after `most` items."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def aligned(rows: Sequence[Sequence[str]], right_from: int | None = None) -> list[str]:
    """Rows as lines of padded columns. Columns from `right_from` on are aligned right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    first_right = len(widths) if right_from is None else right_from
    return [
        "  ".join(
            cell.ljust(width) if index < first_right else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def row_ranges(rows: Sequence[int], most: int = 30) -> str:
    """Ascending row numbers as "1-10, 14", cut off after `most` ranges."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    shown = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:most]]
    return ", ".join(shown + ["..."] * (len(runs) > most))


def byte_size(count: float) -> str:
    for unit, size in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if count >= size:
            return f"{count / size:.1f} {unit}"
    return f"{count / 1e3:.0f} kB"


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.0f} s"
