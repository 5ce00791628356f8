"""Noting what a user's code really reads, by Python's audit hooks."""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from itertools import chain
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from hpfit_cli.support import reads, study_folders
from hpfit_cli.support.read_names import name_of
from hpfit_cli.support.tracing import PACKAGES

# An upgrade of these alone gets a notice, and no refit.
_FOUNDATIONS = ("numpy", "scipy")
# Modules that open files where no hook sees it: in compiled code, or in processes of their own.
_UNSEEN = re.compile(
    r"(cv2|duckdb|h5py|juliacall|netCDF4|polars|rpy2|tables|pyarrow\.(csv|feather|parquet))\b"
    r"|(joblib|loky|multiprocessing)\..*\bpopen_"
)
_LIBRARY_FILE = re.compile(r".*(?:(?:site|dist)-packages[\\/]|[\\/](?=multiprocessing[\\/]))(.*)")
_PROCESSES = {"subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.fork", "os.spawn"}
_EVENTS = {
    *("open", "exec", "import", "os.rename", "os.listdir", "os.scandir", "missing"),
    *("sqlite3.connect", "ctypes.dlopen", *_PROCESSES),
}
# While a module is imported: the names of what each line reads, and where that is.
_ByLine = dict[int, dict[str, Path | None]]


class Told(NamedTuple):
    """A worker's word on one version of a plug-in. A package's digest is slow, and may lack."""

    version: str
    reads: dict[str, str | None]
    written: tuple[str, ...] = ()


class Recorder:
    """All that one plug-in has read in this process, where a cache may hide a second read."""

    def __init__(self, folder: Path, module: str, function: str) -> None:
        self.reads: dict[str, str | None] = {}
        self._folder, self._module, self._function, self.version = folder, module, function, ""
        self._written: set[str] = set()
        self._by_line: _ByLine | None = None
        self._entry: Path | None = None

    def note(self, kind: str, target: Path | str) -> None:
        path = target if isinstance(target, Path) else None
        name = self._name(kind, path) if path else f"{kind}:{target}"
        if name in self.reads or (kind == reads.CODE and path == self._entry):
            return
        if self._by_line is None:
            with _deaf():
                self._count(name, path)
        else:
            self._by_line.setdefault(_line_in(self._module), {})[name] = path

    def note_file(self, file: Any, is_read: bool, is_written: bool) -> None:
        if not (path := _path(file)) or not reads.is_users(str(path)) or os.path.isdir(path):  # noqa: PTH112 (never raises)
            return
        if is_written and (name := self._name(reads.FILE, path)) not in self._written:
            self._written.add(name)
            _tell(Told(self.version, {}, (name,)))
        if is_read:
            self.note(reads.CODE if path.suffix == ".py" else reads.FILE, path)

    def note_import(self, module: str) -> None:
        """Another plug-in may have imported it first, and then nothing is read."""
        top = module.partition(".")[0]
        if top in PACKAGES:
            self.note(reads.OWN_CODE, module)
        elif top not in (*sys.stdlib_module_names, *_FOUNDATIONS, ""):
            self.note(reads.PACKAGE, top)
        if _UNSEEN.match(module):
            self.note(reads.EVERY_FILE, study_folders.local(self._folder))

    def note_process(self, words: Iterable[Any]) -> None:
        self.note(reads.EVERY_FILE, study_folders.local(self._folder))
        for path in filter(None, map(_path, words)):
            if os.path.isfile(path) and reads.is_users(str(path)):  # noqa: PTH113 (never raises)
                self.note(reads.FILE, path)

    def tell_packages(self, digest_of: Callable[[str], str]) -> None:
        with _deaf():
            names = (name for name in self.reads if reads.kind_of(name) in reads.INSTALLED)
            _tell(Told(self.version, {name: digest_of(name) for name in names}))

    def retell(self) -> None:
        _tell(Told(self.version, self.reads))

    @contextmanager
    def importing(self) -> Iterator[None]:
        """A file may hold a generator, a method and a metric. Each counts its own lines' reads."""
        by_line: _ByLine = {}
        self._by_line = by_line
        try:
            yield
        finally:
            self._by_line = None
            with _deaf():
                self._count_used(by_line)

    def _count_used(self, by_line: _ByLine) -> None:
        file = getattr(sys.modules.get(self._module), "__file__", None) or ""
        unused, imports = frozenset[int](), {self._module}
        if file.endswith(".py") and reads.is_users(file):
            self._entry = Path(file)
            _, named, unused = reads.code_of(self._entry, self._function)
            imports = set(named)
            self.note(reads.FUNCTION, self._entry)
        else:
            self.note_import(self._module)
        # A module that an unused line imported is not read again for a later line.
        while lines := [
            line
            for line, found in by_line.items()
            if line not in unused or not _files_of(imports).isdisjoint(found.values())
        ]:
            for name, path in (item for line in lines for item in by_line.pop(line).items()):
                if name not in self.reads and path != (self._entry or ""):
                    imports.update(self._count(name, path))

    def _count(self, name: str, path: Path | None) -> list[str]:
        """Gives what it imports."""
        kind = reads.kind_of(name)
        if path:
            within = reads.counted_files(kind, path) if kind in reads.UNSEEN else ()
            study_folders.require_sent(chain([path], within))
        self.reads[name] = reads.path_digest(kind, path, self._function) if path else None
        _tell(Told(self.version, {name: self.reads[name]}))
        if not path or kind not in (reads.CODE, reads.FUNCTION) or not path.is_file():
            return []
        imports = reads.code_of(path, self._function * (kind == reads.FUNCTION)).imports
        for module in imports:
            self.note_import(module)
        if self._entry and self._module in imports:  # Then any part of it may be used.
            whole = self._name(reads.CODE, self._entry)
            imports = imports + ([] if whole in self.reads else self._count(whole, self._entry))
        return imports

    def _name(self, kind: str, path: Path) -> str:
        return name_of(kind, study_folders.original(path), self._folder)


_listening: list[Recorder] = []
_state = threading.local()
_ear: list[Callable[[Told], None]] = []
_retold: set[Recorder] = set()


def tell_to(ear: Callable[[Told], None]) -> None:
    """It hears of each read as it happens, and of all earlier ones when a plug-in is next used."""
    _ear[:] = [ear]
    _retold.clear()


@contextmanager
def listening(recorder: Recorder) -> Iterator[None]:
    _install()
    if recorder not in _retold:
        _retold.add(recorder)
        recorder.retell()
    _listening.append(recorder)
    try:
        yield
    finally:
        _listening.pop()


def _tell(told: Told) -> None:
    for ear in _ear:
        ear(told)


@cache
def _install() -> None:
    sys.addaudithook(_audit)
    if hasattr(os, "register_at_fork"):  # A child must not write to its parent's pipe.
        os.register_at_fork(after_in_child=_ear.clear)
    for owner, name in (
        (os.path, "exists"),
        (os.path, "isfile"),
        (Path, "exists"),
        (Path, "is_file"),
    ):
        setattr(owner, name, _noting_absence(getattr(owner, name)))


def _noting_absence(test: Callable[..., bool]) -> Callable[..., bool]:
    """Python has no event for a look at a file. One that was missing matters once it is there."""

    @wraps(test)
    def tested(path: Any, **options: Any) -> bool:
        if not (found := test(path, **options)):
            _audit("missing", (path,))
        return found

    return tested


@contextmanager
def _deaf() -> Iterator[None]:
    """The recorder's own reads are not the plug-in's."""
    before, _state.is_deaf = getattr(_state, "is_deaf", False), True
    try:
        yield
    finally:
        _state.is_deaf = before


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event in _EVENTS and _listening and not getattr(_state, "is_deaf", False):
        with _deaf():
            for recorder in dict.fromkeys(_listening):
                _note_event(recorder, event, arguments)


def _note_event(recorder: Recorder, event: str, arguments: tuple[Any, ...]) -> None:
    match event, arguments:
        case "exec", [code] if hasattr(code, "co_filename"):
            _note_code(recorder, code.co_filename)
        case "import", [_, str(compiled), *_]:
            _note_code(recorder, compiled)
        case "open", [file, _, flags]:
            is_read = not flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
            recorder.note_file(file, is_read, bool(flags & (os.O_WRONLY | os.O_RDWR)))
        case "missing", [file] if _is_users_call():
            recorder.note_file(file, True, False)
        case "os.rename", [_, file, *_]:
            recorder.note_file(file, False, True)
        case "sqlite3.connect", [file] if file != ":memory:":
            recorder.note_file(file, True, True)
        case "os.listdir" | "os.scandir", [folder] if _is_users_call():
            if (path := _path(folder or ".")) and reads.is_users(f"{path}{os.sep}"):
                recorder.note(reads.LISTING, path)
        case "ctypes.dlopen", [library] if _is_users_call():
            recorder.note_process([library])
        case _ if event in _PROCESSES and _is_users_call():
            recorder.note_process(arguments[1] if event == "subprocess.Popen" else [])


def _note_code(recorder: Recorder, file: str) -> None:
    if library := _LIBRARY_FILE.fullmatch(file):
        recorder.note_import(library[1].replace(os.sep, "."))
    elif os.path.isfile(file):  # noqa: PTH113 (never raises)
        recorder.note_file(file, True, False)


def _path(file: Any) -> Path | None:
    is_named = isinstance(file, str | bytes | os.PathLike)
    return Path(os.path.abspath(os.fsdecode(file))) if is_named else None  # noqa: PTH100 (resolves no link)


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe()
    while frame:
        yield frame
        frame = frame.f_back


def _is_users_call() -> bool:
    """Libraries list folders and start programs for reasons of their own, as an import does."""
    for file in (frame.f_code.co_filename for frame in _frames()):
        if "importlib" in file:
            return False
        if file != __file__ and not file.startswith(("<frozen", *reads.STANDARD)):
            return reads.is_users(file)
        if reads.is_installed(file):  # Some Pythons keep them within the standard library.
            return False
    return False


def _line_in(module: str) -> int:
    """The line of the module's body that is running, or 0."""
    bodies = (frame for frame in _frames() if frame.f_code.co_name == "<module>")
    return next(
        (frame.f_lineno for frame in bodies if frame.f_globals.get("__name__") == module), 0
    )


def _files_of(modules: Iterable[str]) -> set[Path]:
    files = (getattr(sys.modules.get(module), "__file__", None) for module in modules)
    return {Path(file) for file in files if isinstance(file, str)}
