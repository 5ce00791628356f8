"""The door through which a generator, a method or a metric comes in, built in or a user's."""

import glob
import inspect
import os
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from hpfit.errors import InputError, suggestion
from hpfit.methods.external import imported
from hpfit_cli.support import reads, study_folders
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.recording import Recorder, listening
from hpfit_cli.support.tracing import code_digest

_recorders: dict[tuple[Path, str], Recorder] = {}
_functions: dict[Recorder, Callable[..., Any]] = {}


def forget_plug_ins() -> None:
    """The next use reads the files again."""
    study_folders.forget()
    _recorders.clear()
    _functions.clear()


@dataclass(frozen=True)
class PlugIn:
    """A Python function. Subclasses stand for other things that can be called.

    Attributes:
        reference: "module:function".
        folder: That of the config which names it. None for what is built in.
        depends: Further files, folders or patterns that its results depend on.
        version: Stands for the state of all that a user's plug-in reads.
    """

    reference: str
    folder: Path | None = None
    depends: tuple[str, ...] = ()
    version: str = field(default="", kw_only=True)

    @property
    def home(self) -> Path:
        return study_folders.local(self.folder or Path.cwd())

    @cached_property
    def identity(self) -> str:
        """The same for all of its versions, wherever its folder is."""
        return digest(type(self).__name__, self.reference, self.depends)

    @cached_property
    def code(self) -> str:
        """What its results are keyed by."""
        return code_digest(self.reference) if self.folder is None else self.version

    @property
    def recorder(self) -> Recorder:
        assert self.folder is not None
        if (key := (self.folder, self.identity)) not in _recorders:
            module, _, function = self.reference.partition(":")
            _recorders[key] = Recorder(self.folder, module, function)
        return _recorders[key]

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Around each use, so that its modules can be imported and its reads are noted."""
        if self.folder is None:
            yield
            return
        self.recorder.version = self.version
        with study_folders.entered(self.home, self.identity), listening(self.recorder):
            yield

    def load(self) -> Callable[..., Any]:
        if self.folder is None:
            return imported(self.reference)
        if self.recorder not in _functions:
            with self.in_use(), self.recorder.importing():
                _functions[self.recorder] = imported(self.reference)
        return _functions[self.recorder]

    def first_reads(self) -> dict[str, str]:
        """What it is known to read before any use, each with its digest."""
        self.load()
        for path in (path for pattern in self.depends for path in self._matches(pattern)):
            self.recorder.note(reads.FILE, path)
        return {name: self.digest_of(name) for name in self.recorder.reads}

    def digest_of(self, name: str) -> str:
        """As it is now."""
        with study_folders.entered(self.home, self.identity):
            return reads.digest_of(name, self.home, self.reference.partition(":")[2])

    def _matches(self, pattern: str) -> list[Path]:
        expanded = os.path.expanduser(pattern)  # noqa: PTH111 (never raises)
        found = glob.glob(expanded, root_dir=self.home, recursive=True)  # noqa: PTH207 (absolute)
        paths = [self.home / name for name in sorted(found) or [expanded]]
        if not paths[0].exists():
            raise InputError(f"it depends on {paths[0]}, which does not exist.")
        return [each for path in paths for each in _within(path) if each.is_file()]

    def check_arguments(self, leading: tuple[str, ...], names: Collection[str]) -> None:
        """That the function can be called with the `leading` arguments and then these by name."""
        check_signature(self.reference, self.load(), leading, names)

    def flags(self) -> dict[str, bool]:
        return declared_flags(self.load())


def declared_flags(function: Callable[..., Any]) -> dict[str, bool]:
    """Whether each parameter is a flag or text, where its default or its annotation says so."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # A compiled function may not say what it takes.
        return {}
    return {
        each.name: kind is bool
        for kind in (str, bool)
        for each in parameters
        if isinstance(each.default, kind)
        or re.search(rf"\b{kind.__name__}\b", str(each.annotation))
    }


def check_signature(
    name: str, function: Callable[..., Any], leading: tuple[str, ...], given: Collection[str]
) -> None:
    try:
        signature = inspect.signature(function)
        taken = signature.bind_partial(*leading).arguments
    except ValueError:  # A compiled function may not say what it takes.
        return
    except TypeError:
        raise InputError(f"'{name}' must take {' and '.join(leading)} first.") from None
    rest = [each for key, each in signature.parameters.items() if key not in taken]
    named = {e.name: e for e in rest if e.kind in (e.POSITIONAL_OR_KEYWORD, e.KEYWORD_ONLY)}
    if not any(each.kind is each.VAR_KEYWORD for each in rest):
        for key in (key for key in given if key not in named):
            raise UnknownParameterError(name, key, named)
    for key in (key for key, each in named.items() if each.default is each.empty):
        if key not in given:
            raise InputError(f"'{name}' needs a value for its parameter '{key}'.")


class UnknownParameterError(InputError):
    def __init__(self, name: str, parameter: str, valid: Collection[str]) -> None:
        advice = suggestion(parameter, valid) or "It takes none."
        super().__init__(f"'{name}' has no parameter '{parameter}'. {advice}")
        self.parameter = parameter


def _within(path: Path) -> list[Path]:
    """A file, or a folder with all in it that is neither hidden nor Python's cache."""
    inner = sorted(path.iterdir()) if path.is_dir() else []
    shown = [each for each in inner if not each.name.startswith((".", "__pycache__"))]
    return [path, *(deeper for each in shown for deeper in _within(each))]
