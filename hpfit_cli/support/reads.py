"""The kinds of thing that a user's code reads, and what each such thing is now."""

import importlib.util
import os
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import distribution, packages_distributions
from pathlib import Path

from hpfit_cli.support.bare_code import BareCode, bare_code
from hpfit_cli.support.fingerprint import Stamp, digest, file_digest, stamp
from hpfit_cli.support.read_names import places_in, without_place
from hpfit_cli.support.tracing import PACKAGES, code_digest

# A file's bytes; a Python file's code; what one function in it can reach; the names in a folder.
FILE, CODE, FUNCTION, LISTING = "file", "code", "function", "listing"
PACKAGE, R_PACKAGE = INSTALLED = "package", "r-package"
OWN_CODE = "hpfit"
# Where reads cannot be seen, a folder's files count: all, those that are no code, or its modules.
EVERY_FILE, DATA_FILES, MODULES = UNSEEN = "folder", "data", "modules"
ABSENT = "absent"
STANDARD = tuple(sysconfig.get_path(name) + os.sep for name in ("stdlib", "platstdlib"))
LOGS = (".log", ".out", ".err", ".rout")
# Begins the name of a folder through which hpfit talks to a program.
EXCHANGE = "hpfit-exchange-"
SCRIPTS = (".py", ".r")
# A folder with more is no study's own, so its deeper folders are left out.
MOST_FILES = 2000

_WITH_PATHS = (FILE, CODE, FUNCTION, LISTING, *UNSEEN)
_MACHINE = ("/dev", "/etc", "/lib", "/proc", "/sys", "/usr/lib", "/usr/share", "~/.cache")
_NO_INPUTS = (*LOGS, ".md", ".tex", ".bib", ".pdf", ".html", ".ipynb")
_STORES = ("runs.sqlite", ".rows.xz")
_CONFIG = re.compile(rb"""(?m)(^|[{,])[^\w#]*(methods|extends)["']?\s*:""")
_EXPECTED = re.compile(
    rb"""(?m)^(?:published|claims_file):\s*(?:\{?\s*file:\s*)?["']?([^\s"',{}]+)"""
)


def kind_of(name: str) -> str:
    return name.partition(":")[0]


def shown(name: str) -> str:
    kind, _, target = without_place(name).partition(":")
    if kind == OWN_CODE:
        return "hpfit"
    return f"the files in {target}/" if kind in (LISTING, *UNSEEN) else target


def paths_of(name: str, folder: Path) -> list[Path]:
    """Where it exists, or else where it is looked for. None for a package."""
    kind, _, target = name.partition(":")
    places = places_in(target) if kind in _WITH_PATHS else []
    paths = [*dict.fromkeys(Path(os.path.normpath(folder / each)) for each in places)]
    return [path for path in paths if stamp(path)] or paths[:1]


def digest_of(name: str, folder: Path, function: str) -> str:
    kind, _, target = name.partition(":")
    if kind in (PACKAGE, OWN_CODE):
        return _package_digest(target) if kind == PACKAGE else code_digest(target)
    found = {path_digest(kind, path, function) for path in paths_of(name, folder)}
    return " or ".join(sorted(found))


def path_digest(kind: str, path: Path, function: str = "") -> str:
    if kind in UNSEEN:
        return ""
    if kind == LISTING:
        return digest([each.name for each in _inputs_in(path)]) if path.is_dir() else ABSENT
    if not (path.is_file() and os.access(path, os.R_OK)):
        return ABSENT
    if kind == FILE:
        return _file_digest(path, stamp(path))
    return digest(code_of(path, function if kind == FUNCTION else "").text)


def code_of(path: Path, function: str = "") -> BareCode:
    return _code_of(path, stamp(path), function)


def counted_files(kind: str, folder: Path) -> Iterator[Path]:
    """The shallowest first."""
    folders, count = [folder], 0
    for each in folders:
        for path in _inputs_in(each) if count < MOST_FILES else ():
            count += 1
            if path.is_dir():
                folders.append(path)
            elif kind == EVERY_FILE or _is_of(kind, path.suffix.lower()):
                yield path


def is_installed(path: str) -> bool:
    return re.search(r"(site|dist)-packages[\\/]", path) is not None


def is_users(path: str) -> bool:
    """Not Python's, a package's, hpfit's or the machine's own, nor a worker's temporary file."""
    if is_installed(path) or "__pycache__" in path or EXCHANGE in path:
        return False
    return not path.startswith(_not_users(os.environ.get("TMPDIR", "")))


@cache
def _not_users(temporary: str) -> tuple[str, ...]:
    scratch = temporary if Path(temporary).parent.name.startswith("hpfit-") else None
    folders = [*_MACHINE, *PACKAGES.values(), scratch, os.environ.get("NUMBA_CACHE_DIR")]
    zipped = str(Path(STANDARD[0]).with_name("python3"))
    return (*STANDARD, zipped, *(os.path.expanduser(f"{each}{os.sep}") for each in folders if each))  # noqa: PTH111 (never raises)


def _is_of(kind: str, suffix: str) -> bool:
    return suffix == ".py" if kind == MODULES else suffix not in SCRIPTS


def _inputs_in(folder: Path) -> list[Path]:
    """Not configs, hpfit's output, logs, prose, environments, or what is hidden."""
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        return []
    yamls = (path for path in paths if path.suffix in (".yaml", ".yml"))
    configs = {name for path in yamls for name in _config_files(path, stamp(path))}
    has_store = any(path.name.endswith(_STORES) for path in paths)
    tables = tuple(path.name.removesuffix("fits.csv") for path in folder.glob("*.fits.csv"))
    return [
        path
        for path in paths
        if path.name not in configs
        and not path.name.startswith((".", "__pycache__", "node_modules", _STORES[0]))
        and not path.name.lower().endswith((*_NO_INPUTS, *_STORES, "~"))
        and not (has_store and _is_output(path.name, tables))
        and not any(stamp(path / mark) for mark in (_STORES[0], "pyvenv.cfg", "conda-meta"))
    ]


def _is_output(name: str, tables: tuple[str, ...]) -> bool:
    endings = ("csv", "fits.csv", "cells.csv", "png", "profiles.png")
    return any(name.removeprefix(table) in endings for table in tables if name.startswith(table))


@lru_cache(maxsize=MOST_FILES)
def _config_files(path: Path, _: Stamp) -> list[str]:
    """If it is a config: its name, and those of its published figures and claims."""
    with suppress(OSError):
        if _CONFIG.search(text := path.read_bytes().replace(b"\0", b"")):
            return [path.name, *map(os.fsdecode, _EXPECTED.findall(text))]
    return []


@lru_cache(maxsize=4 * MOST_FILES)
def _file_digest(path: Path, _: Stamp) -> str:
    return file_digest(path)[:32]


@lru_cache(maxsize=MOST_FILES)
def _code_of(path: Path, _: Stamp, function: str) -> BareCode:
    packages = [each.name for each in path.parents if (each / "__init__.py").is_file()]
    try:
        return bare_code(path.read_bytes(), ".".join(reversed(packages)), function)
    except (SyntaxError, ImportError, ValueError):  # Its import will say so.
        return BareCode(file_digest(path), [], frozenset())


def _installed_places(top: str) -> list[Path]:
    """A package's folders or a module's file, on the import path of the moment."""
    with suppress(ImportError, ValueError):
        if top not in sys.stdlib_module_names and (spec := importlib.util.find_spec(top)):
            places = spec.submodule_search_locations or [spec.origin or ""]
            return [Path(each) for each in places if is_installed(each)]
    return []


def files_digest(versions: Iterable[str], paths: Iterable[Path]) -> str:
    """For a package. Its files tell of a reinstall under the same version."""
    hashes = [_file_digest(path, stamp(path)) for path in sorted(paths) if path.is_file()]
    return " ".join([*sorted(versions), digest(hashes)[:12]])


def _package_digest(top: str) -> str:
    """An index's version covers the compiled parts, which differ from one Python to the next."""
    if not (places := _installed_places(top)):
        return ABSENT
    sources = [*map(distribution, _distributions(tuple(sys.path)).get(top, ()))]
    is_indexed = sources and not any(each.read_text("direct_url.json") for each in sources)
    pattern = "*.py" if is_indexed else "*"
    files = (path for place in places for path in [*place.rglob(pattern)] or [place])
    used = (path for path in files if {"tests", "__pycache__"}.isdisjoint(path.parts[-3:]))
    return files_digest({each.version for each in sources}, used)


@cache
def _distributions(_: tuple[str, ...]) -> Mapping[str, list[str]]:
    return packages_distributions()
