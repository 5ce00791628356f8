"""Threads for kernels, which release the interpreter's lock."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any

import numba

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


def thread_count() -> int:
    """One for each core, unless NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def without_blas_threads() -> Iterator[None]:
    """For a method with threads of its own: BLAS's spin long after a call, and take the cores."""
    with _libraries().limit(limits=1, user_api="blas") if thread_count() > 1 else nullcontext():
        yield


@contextmanager
def threaded_map(worthwhile: bool = True) -> Iterator[Mapper]:
    if thread_count() == 1 or not worthwhile:
        yield map
        return
    pool = ThreadPoolExecutor(thread_count())
    try:
        with without_blas_threads():
            yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)
