"""Talking to the user. Results go to stdout, everything else to stderr."""

import io
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click


def notice(message: str) -> None:
    click.echo(message, err=True)


def keep_all_characters() -> None:
    """A file or a pipe gets UTF-8, where Windows would use a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            suits = stream.isatty() or stream.encoding.lower().startswith("utf")
            encoding = stream.encoding if suits else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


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


@contextmanager
def speaking_of(subject: str | None) -> Iterator[None]:
    """The library's notices within it begin with a method's or a group's name, if one is given."""

    def named(record: logging.LogRecord) -> bool:
        if subject is not None:
            record.msg, record.args = "%s: %s", (subject, record.getMessage())
        return True

    logger = logging.getLogger("hpfit")
    logger.addFilter(named)
    try:
        yield
    finally:
        logger.removeFilter(named)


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
