"""Running kernels as plain Python, which on small data takes less time than compiling them.

Only a program that has the process to itself may ask for this. Kernels that are in the cache, or
were imported before, are not affected.
"""

import threading
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import event

Function = Callable[..., Any]

# Kernels seed their generator, which for compiled code is each thread's own.
_SHARED_GENERATOR = threading.RLock()


class _NotCachedError(Exception):
    pass


class _Refusal(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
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
                with _SHARED_GENERATOR, np.errstate(all="ignore"):
                    return _plain(self.py_func)(*arguments)
            except (ArithmeticError, ValueError):  # Where compiled code goes on with an infinity.
                for array, original in zip(arrays, originals, strict=True):
                    array[...] = original
        return self.compiled(*arguments)


@cache
def _plain(function: Function) -> Function:
    """A copy whose steps are plain Python too."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if step := getattr(names.get(name), "py_func", None):
            names[name] = _plain(step)
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)


class _Postponement:
    def __init__(self) -> None:
        self.active = False
        self.kernels: list[Uncompiled] = []

    def begin(self) -> None:
        self.active = True

    def end(self) -> None:
        """Compile what was put off, and from now on each kernel as it is imported."""
        self.active = False
        while self.kernels:
            _ = self.kernels.pop(0).compiled

    def loaded(self, function: Function, build: Callable[[], Function]) -> Function:
        """The kernel that `build` gives, or a stand-in if it would have to be compiled."""
        if not self.active:
            return build()
        try:
            with event.install_listener("numba:compile", _Refusal()):
                return build()
        except _NotCachedError:
            self.kernels.append(Uncompiled(function, build))
            return self.kernels[-1]


POSTPONEMENT = _Postponement()
