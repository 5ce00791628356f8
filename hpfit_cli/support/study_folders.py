"""Importing the modules that lie beside a config, and carrying them to another machine."""

import importlib
import os
import sys
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib.machinery import EXTENSION_SUFFIXES
from itertools import islice
from pathlib import Path
from types import ModuleType

from hpfit_cli.support import reads
from hpfit_cli.support.resources import CONFIGS

# Larger files are not sent to a cluster's workers, which must then share the study's folder.
MOST_SENT_BYTES = 100_000_000


@dataclass
class _Scope:
    path: list[str]
    modules: dict[str, ModuleType] = field(default_factory=dict)
    is_entered: bool = False


class UnsentError(Exception):
    """A worker needs these files of the client's."""

    def __init__(self, paths: set[Path]) -> None:
        super().__init__(paths)
        self.paths = paths


_scopes: dict[Hashable, _Scope] = {}
# On a worker that lacks the study's files: the folder that mirrors the client's root, the files
# that were sent or are known not to exist, and the others that have been asked for.
_mirror: list[Path] = []
_sent: set[Path] = set()
_unsent: set[Path] = set()


@contextmanager
def entered(folder: Path, owner: Hashable) -> Iterator[None]:
    """The folder's modules can be imported, and hide no others.

    Each owner has its own import path, and its own copy of the user's modules. So two studies may
    each have a `shapes.py`, and no cache in a module hides what an owner reads.
    """
    if (scope := _scopes.get((folder, owner))) is None:
        scope = _scopes[folder, owner] = _Scope([*sys.path, str(folder)])
        importlib.invalidate_caches()
    if scope.is_entered:
        yield
        return
    path, count, writes = sys.path[:], len(sys.modules), sys.dont_write_bytecode
    sys.modules.update(
        {name: each for name, each in scope.modules.items() if name not in sys.modules}
    )
    # Python would take cached bytecode for current after an edit within the same second.
    sys.path[:], scope.is_entered, sys.dont_write_bytecode = scope.path, True, True
    try:
        yield
    finally:
        new = [*islice(reversed(sys.modules), max(len(sys.modules) - count, 0))]
        for name in new if scope.modules.keys() >= {*new} else _of_the_user(new):
            scope.modules[name] = sys.modules.pop(name)
        scope.path, sys.path[:] = sys.path[:], path
        scope.is_entered, sys.dont_write_bytecode = False, writes
        require_sent(Path(os.path.normpath(each)) for each in scope.path if _mirror)
        if _unsent:
            raise UnsentError(_unsent)


def forget() -> None:
    """The next import reads the files again."""
    _scopes.clear()


def _of_the_user(names: list[str]) -> list[str]:
    """Not a package with compiled parts, which could not be imported twice."""
    places = {name: _place(sys.modules[name]) for name in names}
    users = [
        name
        for name, place in places.items()
        if place and (reads.is_users(place) or place.startswith(f"{CONFIGS}{os.sep}"))
    ]
    compiled = {n.partition(".")[0] for n in users if places[n].endswith((*EXTENSION_SUFFIXES,))}
    return [name for name in users if name.partition(".")[0] not in compiled]


def _place(module: ModuleType) -> str:
    spec = vars(module).get("__spec__") if isinstance(module, ModuleType) else None
    if spec is None or spec.has_location:
        return spec.origin if spec else ""
    with suppress(KeyError):  # A namespace package looks for its parent.
        return next((f"{each}{os.sep}" for each in spec.submodule_search_locations or ()), "")
    return ""


def local(path: Path) -> Path:
    """Where this process has a file or folder of the client's."""
    return _mirror[0] / Path(os.path.normpath(path)).relative_to(path.anchor) if _mirror else path


def is_remote() -> bool:
    """Whether this process serves a cluster's worker."""
    return bool(_sent)


def original(path: Path) -> Path:
    """Where the client has a file of this process's."""
    is_mirrored = _mirror and path.is_relative_to(_mirror[0])
    return Path(path.anchor, path.relative_to(_mirror[0])) if is_mirrored else path


def require_sent(paths: Iterable[Path]) -> None:
    """If any of these is only a stand-in, the scope ends in an `UnsentError`."""
    if _mirror:
        _unsent.update({original(p) for p in paths if p.is_relative_to(_mirror[0])} - _sent)


@dataclass
class Bundle:
    """What a worker needs of a study. Files are sent only once they are known to be read.

    Attributes:
        files: With their bytes and modes, or None for a folder, or one missing or too large.
        others: The study's other files. Empty ones stand in, so that they can be found.
    """

    folders: frozenset[Path]
    working_folder: Path
    others: frozenset[Path] = frozenset()
    files: dict[Path, tuple[bytes, int] | None] = field(default_factory=dict)

    @classmethod
    def of(cls, folders: Iterable[Path]) -> "Bundle":
        bundle = cls(frozenset(folders), Path.cwd())
        bundle.add(bundle.folders)
        return bundle

    def add(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self.others |= {*reads.counted_files(reads.EVERY_FILE, path)}
            is_small = path.is_file() and path.stat().st_size <= MOST_SENT_BYTES
            self.files[path] = (path.read_bytes(), path.stat().st_mode) if is_small else None

    def unpack(self, scratch: Path) -> None:
        """On a worker. One that sees the same files, on a shared disk, uses them in place."""
        _sent.update(self.files)
        files = {path: file for path, file in self.files.items() if file}
        shared = all(_holds(path, content) for path, (content, _) in files.items())
        if not (shared and all(path.exists() for path in self.folders | self.others)):
            _mirror[:] = [scratch]
            for folder in (*self.folders, self.working_folder):
                local(folder).mkdir(parents=True, exist_ok=True)
            for path, (content, mode) in (dict.fromkeys(self.others, (b"", 0o755)) | files).items():
                local(path).parent.mkdir(parents=True, exist_ok=True)
                local(path).write_bytes(content)
                local(path).chmod(mode & 0o777)
        with suppress(OSError):
            os.chdir(local(self.working_folder))


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
