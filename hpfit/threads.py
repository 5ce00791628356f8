"""Threads for kernels, which release the interpreter's lock."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numba

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


def thread_count() -> int:
    """One for each core, unless NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)


@contextmanager
def threaded_map() -> Iterator[Mapper]:
    if thread_count() == 1:
        yield map
        return
    pool = ThreadPoolExecutor(thread_count())
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)
