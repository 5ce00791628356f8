"""A first fit that does not wait for the compiler, which is left to work in the background."""

import importlib
import logging
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from numba.core.caching import FunctionCache

from hpfit.core.interpreting import POSTPONING, UNCOMPILED, compile_postponed

# Within these, plain Python takes at most about half as long as compiling.
MOST_ROWS, MOST_VALUES = 5000, 30_000
# A program that has spent this long in plain Python is likely to fit often, so it compiles.
PATIENCE_SECONDS = 5.0
# A marker this old was left by a process that was killed.
STALE_SECONDS = 600

_spent: list[float] = []


@contextmanager
def postponing() -> Iterator[None]:
    """Kernels that this block imports, and that are not in the cache, run as plain Python."""
    began, token = time.monotonic(), POSTPONING.set(True)
    try:
        yield
    finally:
        POSTPONING.reset(token)
    if UNCOMPILED:
        _spent.append(time.monotonic() - began)
        with suppress(RuntimeError, OSError):  # The cache cannot be written, or is being filled.
            _compile_in_background()


def compile_unless_small(shape: tuple[int, ...], is_light: bool) -> None:
    """Within `postponing`. A light job fits once, off the clock, by `runs_uncompiled` methods."""
    rows, columns = shape
    is_small = rows <= MOST_ROWS and rows * columns <= MOST_VALUES
    if not (is_light and is_small and sum(_spent) < PATIENCE_SECONDS):
        POSTPONING.set(False)
        compile_postponed()


def _compile_in_background() -> None:
    # In a program that embeds Python, the executable is that program.
    if len(_spent) > 1 or not Path(sys.executable or "").name.lower().startswith("python"):
        return
    marker = Path(FunctionCache(UNCOMPILED[0].py_func).cache_path, "compiling")
    if marker.exists() and time.time() - marker.stat().st_mtime > STALE_SECONDS:
        marker.unlink()
    marker.touch(exist_ok=False)
    modules = dict.fromkeys(kernel.py_func.__module__ for kernel in UNCOMPILED)
    subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(marker), *modules],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ).returncode = 0  # Nothing waits for it, and Python would warn of that.
    logging.getLogger("hpfit").info(
        "Compiling in the background, for up to a minute, so that later fits are faster."
    )


def _compile(marker: str, *modules: str) -> None:
    try:
        if hasattr(os, "nice"):
            os.nice(10)
        for module in modules:
            importlib.import_module(module)
    finally:
        Path(marker).unlink(missing_ok=True)


if __name__ == "__main__":
    _compile(*sys.argv[1:])
