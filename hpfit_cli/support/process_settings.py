"""Keeping what a user's code sets for the whole process from reaching any other call."""

import decimal
import gc
import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.recording import Recorder

# By name. An environment variable's begins with $, and its value is None if it is unset.
Settings = dict[str, Any]


def _set_filters(filters: list[Any]) -> None:
    # Python skips a warning that it has shown once. That spares the screen, but must hide no error.
    if any(each[0] == "error" and each not in warnings.filters for each in filters):
        warnings.resetwarnings()
    warnings.filters[:] = filters  # type: ignore[index]


def _umask() -> int:
    os.umask(mask := os.umask(0o077))
    return mask


def _attribute(owner: Any, name: str) -> tuple[Callable[[], Any], Callable[[Any], Any]]:
    return partial(getattr, owner, name), partial(setattr, owner, name)


_ACCESSORS: dict[str, tuple[Callable[[], Any], Callable[[Any], Any]]] = {
    "folder": (os.getcwd, os.chdir),
    "umask": (_umask, os.umask),
    "numpy errors": (np.geterr, lambda state: np.seterr(**state)),
    "numpy handler": (np.geterrcall, np.seterrcall),
    "numpy printing": (np.get_printoptions, lambda state: np.set_printoptions(**state)),
    "warning filters": (lambda: [*warnings.filters], _set_filters),
    "logging": (lambda: logging.root.manager.disable, logging.disable),
    "recursion": (sys.getrecursionlimit, sys.setrecursionlimit),
    "collection": (gc.isenabled, lambda is_on: gc.enable() if is_on else gc.disable()),
    "digits": (
        lambda: decimal.getcontext().prec,
        lambda n: setattr(decimal.getcontext(), "prec", n),
    ),
    "showwarning": _attribute(warnings, "showwarning"),
    "stdout": _attribute(sys, "stdout"),
    "stderr": _attribute(sys, "stderr"),
}
if hasattr(signal, "SIGALRM"):
    _ACCESSORS["alarm handler"] = (
        partial(signal.getsignal, signal.SIGALRM),
        partial(signal.signal, signal.SIGALRM),
    )
    _ACCESSORS["has alarm"] = (
        lambda: any(signal.getitimer(signal.ITIMER_REAL)),
        lambda _: signal.alarm(0),
    )

_set_by_import: "WeakKeyDictionary[Recorder, Settings]" = WeakKeyDictionary()


@lru_cache(maxsize=1)
def _variables(_: tuple[Any, ...]) -> Settings:
    """By the encoded environment, since decoding it takes longer than a small fit."""
    return {f"${name}": value for name, value in os.environ.items()}


def _current() -> Settings:
    settings = dict(_variables(tuple(vars(os.environ).get("_data", os.environ).items())))
    for name, (get, _) in _ACCESSORS.items():
        with suppress(OSError):  # The folder may have been removed.
            settings[name] = get()
    return settings


def _changes(old: Settings, new: Settings) -> Settings:
    if old == new:
        return {}
    return {name: new.get(name) for name in old | new if old.get(name) != new.get(name)}


def _apply(changes: Settings) -> None:
    for name, value in changes.items():
        if name in _ACCESSORS:
            with suppress(OSError, TypeError):  # What is gone cannot be brought back.
                _ACCESSORS[name][1](value)
        elif value is None:
            os.environ.pop(name[1:], None)
        else:
            os.environ[name[1:]] = value


@contextmanager
def restored() -> Iterator[None]:
    before = _current()
    try:
        yield
    finally:
        _apply(_changes(_current(), before))


@contextmanager
def set_up_for(*plug_ins: PlugIn) -> Iterator[None]:
    """Around each call. A user's code finds the process as its own import left it, every time."""
    if not (users := [each for each in plug_ins if each.folder is not None]):
        yield
        return
    with restored():
        for plug_in in users:
            if plug_in.recorder in _set_by_import:
                _apply(_set_by_import[plug_in.recorder])
            else:
                before = _current()
                plug_in.load()
                _set_by_import[plug_in.recorder] = _changes(before, _current())
        yield
