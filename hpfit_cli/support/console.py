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
