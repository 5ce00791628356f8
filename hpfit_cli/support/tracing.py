"""Hashing the part of hpfit's own code that a function runs, by following its imports."""

from functools import cache
from pathlib import Path

import hpfit.version
from hpfit_cli.support.bare_code import BareCode, bare_code
from hpfit_cli.support.fingerprint import digest

PACKAGES = {"hpfit": Path(hpfit.version.__file__).parent, "hpfit_cli": Path(__file__).parents[1]}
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
    f"hpfit_cli.support.{name}"
    for name in (
        *("console", "files", "plug_ins", "process_settings", "reads", "resources"),
        *("study_folders", "tracing"),
    )
)
# They are imported by name, in a process of their own.
SOLVERS = ("hpfit.optimization.mixed_integer.gurobi", "hpfit.optimization.mixed_integer.scip")


@cache
def code_digest(*references: str, without: tuple[str, ...] = ()) -> str:
    """Each reference is "module" or "module:function". Imports are followed, but not `without`."""
    ignored = {*_PLUMBING, *_SUPPORT, *without} - {each.partition(":")[0] for each in references}
    sources: dict[str, str] = {}
    pending = list(references)
    while pending:
        reference = pending.pop()
        module, _, function = reference.partition(":")
        if reference in sources or module in ignored or (path := _source_path(module)) is None:
            continue
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        code = _read(path, package, function)
        sources[reference] = code.text
        pending += [*code.imports, *(_every_method() if module == "hpfit.api" else [])]
    return digest(sources)


def _every_method() -> list[str]:
    """A call of `hpfit.fit` may name any."""
    from hpfit.methods import LOCATORS, METHODS

    return [*SOLVERS, *(method.module for method in (METHODS | LOCATORS).values())]


@cache
def _source_path(module: str) -> Path | None:
    """Found on disk, since importing a module would compile its kernels."""
    top, *rest = module.split(".")
    if top not in PACKAGES:
        return None
    base = PACKAGES[top].joinpath(*rest)
    return next(filter(Path.is_file, [base / "__init__.py", base.with_suffix(".py")]), None)


@cache
def _read(path: Path, package: str, function: str) -> BareCode:
    return bare_code(path.read_bytes(), package, function)
