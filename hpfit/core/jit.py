"""How Numba loops are compiled. They live in modules or folders named `kernels`.

A kernel states its argument types, so importing its module compiles it, or loads it from the cache.
No fit is ever timed or cut short while compiling. For small data, see `hpfit.core.first_use`.
"""

import inspect
import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core import event
from numba.core.caching import FunctionCache

from hpfit.core.interpreting import Uncompiled, loaded

Function = TypeVar("Function", bound=Callable[..., Any])

FLAG = types.boolean
FLOAT = types.float64
INT = types.int64
VECTOR = types.Array(types.float64, 1, "C", readonly=True)
MATRIX = types.Array(types.float64, 2, "C", readonly=True)
MASK = types.Array(types.boolean, 1, "C", readonly=True)
INDICES = types.Array(types.int64, 1, "C", readonly=True)
INDEX_MATRIX = types.Array(types.int64, 2, "C", readonly=True)
STATE_MATRIX = types.Array(types.int8, 2, "C", readonly=True)
OUT_VECTOR = types.float64[::1]
OUT_MATRIX = types.float64[:, ::1]
OUT_INDICES = types.int64[::1]

# Reordered sums let loops vectorise. Infinities keep their meaning, unlike under full fastmath.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


def kernel(*argument_types: Any, exact_order: bool = False) -> Callable[[Function], Function]:
    """Compile a function now, for these types. `exact_order` forbids reordering its arithmetic."""
    options = _OPTIONS | {"fastmath": False} if exact_order else _OPTIONS

    def compiled(function: Callable[..., Any]) -> Any:
        with event.install_listener("numba:compile", _ANNOUNCER):
            with suppress(Exception):
                return numba.njit([argument_types], cache=True, **options)(function)
            try:  # A damaged file of the cache can raise anything. This forgets them.
                FunctionCache(function).flush()
                return numba.njit([argument_types], cache=True, **options)(function)
            except (RuntimeError, OSError):  # The cache cannot be written.
                return numba.njit([argument_types], **options)(function)

    def decorate(function: Function) -> Function:
        function.__qualname__ += _borrowed_code_tag(function)
        return cast(Function, loaded(function, partial(compiled, function)))

    return decorate


def _borrowed_code_tag(function: Callable[..., Any]) -> str:
    """Numba sees edits to the kernel's own file only. This names other files, and constants."""
    files, numbers, waiting = set(), set(), [function]
    while waiting:
        reached = waiting.pop()
        if (file := inspect.getfile(reached)) not in files:
            files.add(file)
            names = reached.__globals__.items()
            numbers |= {f"{name}={each}" for name, each in names if isinstance(each, int | float)}
            waiting += filter(None, map(_compiled_function, reached.__globals__.values()))
    files.remove(inspect.getfile(function))
    parts = [Path(file).read_bytes() for file in sorted(files)] + [str(sorted(numbers)).encode()]
    return "".join(f"_{zlib.crc32(part):x}" for part in parts)


def _compiled_function(value: Any) -> Callable[..., Any] | None:
    """The Python behind a step, a kernel or an intrinsic."""
    wraps = isinstance(value, Uncompiled) or type(value).__module__.startswith("numba.")
    return getattr(value, "__wrapped__", None) if wraps else None


def step(function: Function) -> Function:
    """Compile a helper that only kernels call."""
    return cast(Function, numba.njit(**_OPTIONS)(function))


def inner_step(function: Function) -> Function:
    """A `step` that counts no references, so it may neither allocate an array nor return one."""
    return cast(Function, numba.njit(_nrt=False, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A `step` that takes other steps as arguments. Only inlining lets its callers be cached."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once why the program has gone quiet."""

    announced = False

    def on_start(self, _: Any) -> None:
        if not self.announced:
            logging.getLogger("hpfit").info("Compiling this method for its first use...")
        self.announced = True

    def on_end(self, _: Any) -> None:
        pass


_ANNOUNCER = _Announcer()
