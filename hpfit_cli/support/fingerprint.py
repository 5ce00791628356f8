"""Hashes that tell whether a stored row still describes today's code, data and options."""

import ast
import hashlib
import importlib.util
import json
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from hpfit.errors import InputError

# A new line in the table of methods must not outdate the other methods' rows. A method's own line
# is hashed with its task.
_TABLE_OF_METHODS = "hpfit.methods"
_OWN_PACKAGES = ("hpfit", "hpfit_cli")


def digest(*parts: Any) -> str:
    """A stable hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def seed_from(*parts: Any) -> int:
    return int(digest(*parts)[:8], 16)


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


@cache
def code_digest(*modules: str, without: str = "") -> str:
    """A hash of these modules and all they import from hpfit or from their own packages.

    Comments, docstrings and layout do not count. Nor does the module `without`, or its imports.
    """
    packages = {*_OWN_PACKAGES, *(module.partition(".")[0] for module in modules)}
    sources: dict[str, str] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module in sources or module in (_TABLE_OF_METHODS, without):
            continue
        if module.partition(".")[0] in packages:
            sources[module], imported = _parsed(module)
            pending += imported
    return digest(sources)


@cache
def _parsed(module: str) -> tuple[str, list[str]]:
    """A module's bare code, and the names that it imports, some of which may be modules."""
    path = _source_path(module)
    if path is None:
        return "", []
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    tree = ast.parse(path.read_bytes())
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            imported += [base, *(f"{base}.{alias.name}" for alias in node.names)]
        elif (
            isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
            and ast.get_docstring(node) is not None
        ):
            del node.body[0]
    return _canonical(tree), imported


def _canonical(node: Any) -> str:
    """A tree as text that every Python version gives alike, unlike `ast.unparse` and `ast.dump`."""
    if isinstance(node, list):
        return f"[{','.join(map(_canonical, node))}]"
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):  # Versions differ in where they split its plain text.
        runs = groupby(node.values, lambda part: isinstance(part, ast.Constant))
        parts = [
            ascii("".join(vars(each)["value"] for each in run)) if plain else _canonical(list(run))
            for plain, run in runs
        ]
        return f"f[{','.join(part for part in parts if part != ascii(''))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    # Later versions add fields, which are empty in code that earlier ones can read.
    fields = sorted(field for field in ast.iter_fields(node) if field[1] not in (None, []))
    return f"{type(node).__name__}({','.join(f'{name}={_canonical(own)}' for name, own in fields)})"


def _source_path(module: str) -> Path | None:
    """Found on disk, since importing a module would compile its kernels."""
    top, *rest = module.split(".")
    spec = importlib.util.find_spec(top)
    if spec is None:
        return None
    if not spec.submodule_search_locations:
        return Path(spec.origin) if spec.origin and not rest else None
    base = Path(next(iter(spec.submodule_search_locations)), *rest)
    candidates = (base / "__init__.py", base.with_suffix(".py"))
    return next((path for path in candidates if path.is_file()), None)
