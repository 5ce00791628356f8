"""Running kernels as plain Python, which on small data takes less time than compiling them.

`first_use` says when. Kernels that are in the cache, or were imported before, are not affected.
"""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, cached_property, update_wrapper
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import event

Function = Callable[..., Any]

POSTPONING = ContextVar("postponing", default=False)
UNCOMPILED: list["Uncompiled"] = []
_ONE_AT_A_TIME = threading.RLock()


class _NumPyOfKernels:
    """Compiled kernels seed a generator apart from the user's, and so must plain ones."""

    random = np.random.RandomState()

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, getattr(np, name))
        return getattr(np, name)


class _NotCachedError(BaseException):
    """No Exception, so that nothing takes it for a fault of the cache."""


class _Refusal(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        if POSTPONING.get():  # Listeners hear every thread.
            raise _NotCachedError

    def on_end(self, _: Any) -> None:
        pass


class Uncompiled:
    """Stands in for a kernel, and passes its calls on once that is compiled."""

    def __init__(self, function: Function, build: Callable[[], Function]) -> None:
        update_wrapper(self, function)
        self.py_func, self._build = function, build

    @cached_property
    def compiled(self) -> Function:
        return self._build()

    @property
    def _numba_type_(self) -> Any:
        """Lets another kernel call it."""
        return numba.typeof(self.compiled)

    def __call__(self, *arguments: Any) -> Any:
        if "compiled" not in vars(self):
            arrays = [a for a in arguments if isinstance(a, np.ndarray) and a.flags.writeable]
            originals = [array.copy() for array in arrays]
            try:
                with _ONE_AT_A_TIME, np.errstate(all="ignore"):
                    return _plain(self.py_func)(*arguments)
            except (ArithmeticError, ValueError):  # Where compiled code goes on with an infinity.
                for array, original in zip(arrays, originals, strict=True):
                    array[...] = original
        return self.compiled(*arguments)


@cache
def _plain(function: Function) -> Function:
    """A copy whose steps are plain Python too."""
    names = function.__globals__ | {"np": _NumPyOfKernels()}
    for name in function.__code__.co_names:
        if step := getattr(names.get(name), "py_func", None):
            names[name] = _plain(step)
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)


def loaded(function: Function, build: Callable[[], Function]) -> Function:
    """The kernel that `build` gives; or while postponing, a stand-in if it would be compiled."""
    if not POSTPONING.get():
        return build()
    try:
        with event.install_listener("numba:compile", _Refusal()):
            return build()
    except _NotCachedError:
        UNCOMPILED.append(stand_in := Uncompiled(function, build))
        return stand_in


def compile_postponed() -> None:
    """Unless this is a time of postponing."""
    if UNCOMPILED and not POSTPONING.get():
        with _ONE_AT_A_TIME:
            while UNCOMPILED:
                _ = UNCOMPILED[0].compiled
                del UNCOMPILED[0]
