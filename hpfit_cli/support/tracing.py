"""Finding and hashing all the Python code that a function runs."""

import importlib.util
import sys
from collections.abc import Iterable
from functools import cache
from importlib.machinery import all_suffixes
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import NamedTuple

from hpfit_cli.support.bare_code import BareCode, bare_code
from hpfit_cli.support.fingerprint import Stamp, digest, file_digest, stamp

_HPFIT = ("hpfit", "hpfit_cli")
# These shape no result. A method's line in the table of methods is hashed with its task.
_PLUMBING = (
    "hpfit.core.interpreting",
    "hpfit.core.wording",
    "hpfit.errors",
    "hpfit.methods",
    "hpfit.methods.entry",
    "hpfit.methods.table",
    "hpfit.version",
    "hpfit_cli.collections.downloads",
)
_SUPPORT = tuple(
    f"hpfit_cli.support.{name}" for name in ("console", "files", "plug_ins", "resources", "tracing")
)
# They are imported by name, in a process of their own.
SOLVERS = ("hpfit.optimization.mixed_integer.gurobi", "hpfit.optimization.mixed_integer.scip")


class Code(NamedTuple):
    """`files` are those behind the digest that belong to the user."""

    digest: str
    files: tuple[Path, ...] = ()


@cache
def code_digest(*references: str, without: tuple[str, ...] = ()) -> str:
    """For hpfit's own code, which stays as it is while a process runs."""
    return traced(*references, without=without).digest


def traced(*references: str, without: Iterable[str] = ()) -> Code:
    """Each reference is "module" or "module:function". Imports are followed, but not `without`.

    A library that a reference merely imports does not count. One that it names counts whole.
    """
    named = {_top(reference) for reference in references}
    ignored = {*_PLUMBING, *_SUPPORT, *without} - {each.partition(":")[0] for each in references}
    seen: set[str] = set()
    sources: dict[str, str] = {}
    files: dict[Path, None] = {}
    pending = list(references)
    while pending:
        reference = pending.pop()
        module, _, function = reference.partition(":")
        top = _top(module)
        if reference in seen or module in ignored:
            continue
        seen.add(reference)
        if top not in _HPFIT and not _is_users(top):
            if top in named and top not in sys.stdlib_module_names:
                sources[top] = _library_digest(top)
            continue
        if top not in _HPFIT and module != top:  # Importing it runs each package above it.
            pending.append(module.rpartition(".")[0])
        if (path := _source_path(module)) is None:
            continue
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        sources[reference], imports = _read(
            path, stamp(path), package, function, path.suffix == ".py"
        )
        if top in _HPFIT:
            pending += [name for name in imports if _top(name) in _HPFIT]
            pending += _every_method() if module == "hpfit.api" else []
        else:
            pending += imports
            files[path] = None
    return Code(digest(sources), tuple(files))


def traced_script(path: Path) -> Code:
    """The user's modules that a script imports."""
    imports = _read(path, stamp(path), "", "", True).imports
    return traced(*(name for name in imports if _top(name) in _HPFIT or _is_users(_top(name))))


def _every_method() -> list[str]:
    """A call of `hpfit.fit` may name any."""
    from hpfit.methods import LOCATORS, METHODS

    return [*SOLVERS, *(method.module for method in (METHODS | LOCATORS).values())]


def _top(reference: str) -> str:
    return reference.partition(":")[0].partition(".")[0]


def _is_installed(path: Path | str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(path).parts)


def _is_users(top: str) -> bool:
    if not top.isidentifier() or top in sys.stdlib_module_names:
        return False
    places = _places(top)
    return bool(places) and not any(map(_is_installed, places))


def _places(top: str) -> list[Path]:
    """A package's folders, or a module's file."""
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    return [Path(each) for each in spec.submodule_search_locations or [spec.origin or ""] if each]


@cache
def _library_digest(top: str) -> str:
    """Its version covers compiled parts, and its files a reinstall under the same version."""
    paths = [path for place in _places(top) for path in sorted(place.rglob("*.py")) or [place]]
    versions = sorted({version(name) for name in packages_distributions().get(top, ())})
    return digest(versions, [file_digest(path) for path in paths if path.is_file()])


def _source_path(module: str) -> Path | None:
    """Found on disk, since importing a module would compile its kernels."""
    top, *rest = module.split(".")
    for place in _places(top):
        if not place.is_dir():
            return place if place.is_file() and not rest else None
        base = place.joinpath(*rest)
        candidates = [base / "__init__.py"]
        if rest:
            candidates += [base.with_name(base.name + end) for end in all_suffixes()]
        if found := next((path for path in candidates if path.is_file()), None):
            return found
    return None


@cache
def _read(path: Path, _: Stamp, package: str, function: str, is_source: bool) -> BareCode:
    try:
        if is_source:
            return bare_code(path.read_bytes(), package, function)
    except (SyntaxError, ImportError, ValueError):  # Its import will say so, if it is ever reached.
        pass
    return BareCode(file_digest(path), [])
