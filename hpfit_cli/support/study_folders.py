"""Importing the modules that lie beside a config, and carrying them to another machine."""

import importlib
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Self

# Larger files are not sent to a cluster's workers, which must then share the study's folder.
MOST_SENT_BYTES = 100_000_000

# The folder whose modules are importable now, with whether it had to be added to the path.
_entered: list[tuple[Path, bool]] = []
# The modules of the other folders. Two studies may each have a `shapes.py`.
_shelved: dict[Path, dict[str, ModuleType]] = {}
# On a worker that lacks the study's files, the folder that mirrors the client's root.
_mirror: list[Path] = []


def enter(folder: Path) -> None:
    """Make this folder's modules importable in place of the last one's. They hide no others."""
    if _entered and _entered[0][0] == folder:
        return
    _leave()
    _entered.append((folder, str(folder) not in sys.path))
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    sys.modules.update(_shelved.pop(folder, {}))


def forget() -> None:
    """The next import reads the files again."""
    _leave()
    _shelved.clear()
    importlib.invalidate_caches()


def outside_path() -> list[str]:
    """The import path without any study's folder."""
    added = [str(folder) for folder, was_added in _entered if was_added]
    return [entry or str(Path.cwd()) for entry in sys.path if entry not in added]


def _leave() -> None:
    if not _entered:
        return
    folder, was_added = _entered.pop()
    names = [name for name, module in list(sys.modules.items()) if _lies_in(folder, module)]
    _shelved[folder] = {name: sys.modules.pop(name) for name in names}
    if was_added and str(folder) in sys.path:
        sys.path.remove(str(folder))


def _lies_in(folder: Path, module: ModuleType) -> bool:
    spec = vars(module).get("__spec__") if isinstance(module, ModuleType) else None
    if spec is None or spec.name.partition(".")[0] in ("hpfit", "hpfit_cli"):
        return False
    place = spec.origin or next(iter(spec.submodule_search_locations or ()), "")
    inner = place.removeprefix(f"{folder}{os.sep}")
    # A virtual environment may lie in the folder too, but is not reached from there.
    return inner != place and Path(inner).parts[0].partition(".")[0] == spec.name.partition(".")[0]


def local(path: Path) -> Path:
    """Where this process has a file or folder of the client's."""
    return _mirror[0] / Path(os.path.normpath(path)).relative_to(path.anchor) if _mirror else path


@dataclass(frozen=True)
class Bundle:
    """A study's files with their bytes and modes, its folders, and the client's working one."""

    files: dict[Path, tuple[bytes, int]]
    folders: list[Path]
    working_folder: Path

    @classmethod
    def of(cls, paths: Iterable[Path], folders: Iterable[Path]) -> Self:
        sizes = {path: path.stat().st_size for path in paths if path.is_file()}
        small = [path for path, size in sizes.items() if size <= MOST_SENT_BYTES]
        files = {path: (path.read_bytes(), path.stat().st_mode) for path in small}
        return cls(files, list(folders), Path.cwd())

    def unpack(self, scratch: Path) -> None:
        """On a worker. One that sees the same files, on a shared disk, uses them in place."""
        shared = all(_holds(path, content) for path, (content, _) in self.files.items())
        if not (shared and all(folder.is_dir() for folder in self.folders)):
            _mirror[:] = [scratch]
            for folder in (*self.folders, self.working_folder):
                local(folder).mkdir(parents=True, exist_ok=True)
            for path, (content, mode) in self.files.items():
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
