"""A first fit that does not wait for the compiler, which is left to work in the background."""

import importlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from numba.core.caching import FunctionCache

from hpfit.core.interpreting import POSTPONEMENT
from hpfit_cli.support.console import notice

# Within these, plain Python takes at most about half as long as compiling.
METHODS = {"auto", "cb", "cbgen", "cbreg", "ols", "pca"}
MOST_ROWS, MOST_VALUES = 5000, 30_000
# A marker this old was left by a process that was killed.
STALE_SECONDS = 600


@contextmanager
def compiled_unless_small(shape: tuple[int, ...], methods: set[str], plain: bool) -> Iterator[None]:
    """`plain` says that each method is fitted once, against no clock."""
    rows, columns = shape
    if not (plain and methods <= METHODS and rows <= MOST_ROWS and rows * columns <= MOST_VALUES):
        POSTPONEMENT.end()
    yield
    if POSTPONEMENT.kernels:
        with suppress(RuntimeError, OSError):  # The cache cannot be written, or is being filled.
            _compile_in_background()


def _compile_in_background() -> None:
    marker = Path(FunctionCache(POSTPONEMENT.kernels[0].py_func).cache_path, "compiling")
    if marker.exists() and time.time() - marker.stat().st_mtime > STALE_SECONDS:
        marker.unlink()
    marker.touch(exist_ok=False)
    modules = dict.fromkeys(kernel.py_func.__module__ for kernel in POSTPONEMENT.kernels)
    subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(marker), *modules],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ).returncode = 0  # Nothing waits for it, and Python would warn of that.
    notice("Compiling in the background, for up to a minute, so that later fits are faster.")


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
