"""The progress bar."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress_bar(title: str, total: int, items: Iterable[Item] | None = None) -> "tqdm[Any]":
    """A log file gets an update now and then, where a terminal gets a moving bar."""
    interval = 0.2 if sys.stderr.isatty() else 30
    return tqdm(items, title, total, disable=not total, mininterval=interval, miniters=1)


def progress(items: Iterable[Item], title: str, total: int) -> Iterator[Item]:
    with progress_bar(title, total, items) as bar:
        yield from bar
