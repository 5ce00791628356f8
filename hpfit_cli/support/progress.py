"""The progress bar."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress(items: Iterable[Item], title: str, total: int) -> Iterator[Item]:
    """A log file gets an update now and then, where a terminal gets a moving bar."""
    interval = 0.2 if sys.stderr.isatty() else 30
    with tqdm(items, title, total, disable=not total, mininterval=interval, miniters=1) as bar:
        yield from bar
