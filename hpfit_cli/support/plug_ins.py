"""The door through which a generator, a method or a metric comes in, built in or a user's."""

import glob
import importlib
import inspect
import os
import re
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hpfit.errors import InputError, suggestion
from hpfit.methods.external import imported
from hpfit_cli.support import study_folders
from hpfit_cli.support.fingerprint import ChangedError, Stamp, digest, file_digest, stamp
from hpfit_cli.support.tracing import Code, code_digest, traced

# For each plug-in, the files that were last found to give its digest.
_verified: dict[tuple[Path, str], dict[Path, Stamp]] = {}


@dataclass(frozen=True)
class PlugIn:
    """A Python function. Subclasses stand for other things that can be called.

    Attributes:
        reference: "module:function".
        folder: That of the config which names it. None for what is built in.
        depends: Further files, folders or patterns that its results depend on.
    """

    reference: str
    folder: Path | None = None
    depends: tuple[str, ...] = ()

    @property
    def home(self) -> Path:
        return study_folders.local(self.folder or Path.cwd())

    def load(self) -> Callable[..., Any]:
        if self.folder is not None:
            study_folders.enter(self.home)
        if self.reference.partition(":")[0] in sys.modules:
            return imported(self.reference)
        # Python would take cached bytecode for current after an edit within the same second.
        before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            importlib.invalidate_caches()
            return imported(self.reference)
        finally:
            sys.dont_write_bytecode = before

    def source_code(self) -> Code:
        self.load()  # It may extend the import path.
        return traced(self.reference)

    @cached_property
    def code(self) -> Code:
        """As it was when the run was planned. It travels to the workers with the plug-in."""
        return Code(code_digest(self.reference)) if self.folder is None else self._code_now()

    def _code_now(self) -> Code:
        code, further = self.source_code(), [self._matches(each) for each in self.depends]
        hashes = [[file_digest(path) for path in paths if path.is_file()] for paths in further]
        files = (*code.files, *(path for paths in further for path in paths))
        return Code(digest(self.reference, code.digest, hashes), files)

    def _matches(self, pattern: str) -> list[Path]:
        expanded = os.path.expanduser(pattern)  # noqa: PTH111 (never raises)
        found = glob.glob(expanded, root_dir=self.home, recursive=True)  # noqa: PTH207 (absolute)
        paths = [self.home / name for name in sorted(found) or [expanded]]
        if not paths[0].exists():
            raise InputError(f"it depends on {paths[0]}, which does not exist.")
        return [each for path in paths for each in _within(path)]

    def require_unchanged(self) -> None:
        """Around each use, so that no result is stored under the key of other code."""
        if self.folder is None:
            return
        stamps = _verified.get((self.folder, self.code.digest))
        if stamps is not None and all(stamp(path) == then for path, then in stamps.items()):
            return
        try:
            now, cause = self._code_now(), "has other code for it"
        except InputError as error:
            now, cause = Code(""), str(error).rstrip(".")
        if now.digest != self.code.digest:
            if stamps is not None:
                edited = next(path for path, then in stamps.items() if stamp(path) != then)
                raise ChangedError.during_run(edited)
            raise ChangedError(
                f"A worker lacks '{self.reference}' as it was when the run began ({cause}). If you "
                "edited it, run the same command again. On a cluster, every worker needs the same "
                "programs and packages."
            )
        _verified[self.folder, self.code.digest] = {path: stamp(path) for path in now.files}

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
