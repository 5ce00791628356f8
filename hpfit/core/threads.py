"""Threads for kernels, which release the interpreter's lock."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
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


class _SharedLimit:
    """The limit is the whole process's. So the first fit sets it, and the last to end lifts it."""

    def __init__(self) -> None:
        self._lock, self._holders, self._limit = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._holders:
                self._limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
            self._holders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._limit.close()


_ONE_BLAS_THREAD = _SharedLimit()


def without_blas_threads() -> AbstractContextManager[None]:
    """For a method with threads of its own: BLAS's spin long after a call, and take the cores."""
    return _ONE_BLAS_THREAD if thread_count() > 1 else nullcontext()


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
