"""A module's code without what cannot change a result: comments, layout and unused definitions."""

import ast
import importlib.util
from collections.abc import Iterable
from itertools import groupby
from typing import Any, NamedTuple

# With these a module can reach a definition without naming it.
_REFLECTION = {"globals", "locals", "vars", "eval", "exec", "modules"}
_IMPORTERS = ("import_module", "__import__")


class BareCode(NamedTuple):
    """`imports` has the names that it imports, some of which may be modules."""

    text: str
    imports: list[str]
    unused_lines: frozenset[int]


def bare_code(source: bytes, package: str, function: str = "") -> BareCode:
    """Of a whole module, or of the part that one of its functions needs."""
    tree = ast.parse(source)
    needed = _needed(tree.body, function) if function else tree.body
    unused = {*tree.body} - {*needed}
    lines = frozenset(n for each in unused for n in range(each.lineno, (each.end_lineno or 0) + 1))
    lines -= {each.lineno for each in needed}
    tree.body = needed
    imports = []
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                imports += [alias.name for alias in node.names]
            case ast.ImportFrom() if package or not node.level:
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                imports += [base, *(f"{base}.{alias.name}" for alias in node.names)]
            case ast.Call(args=[ast.Constant(str(name)), *_]):
                if _names(node.func) & set(_IMPORTERS):
                    imports.append(package * name.startswith(".") + name)
            case ast.Module() | ast.ClassDef() | ast.FunctionDef():
                if ast.get_docstring(node) is not None:
                    del node.body[0]
    return BareCode(_canonical(tree), imports, lines)


def _needed(body: list[ast.stmt], function: str) -> list[ast.stmt]:
    """Whatever acts when the module is imported, the function, and all that those name."""
    body = [node for node in body if not _is_main_guard(node)]
    if any(_names(node) & _REFLECTION for node in body):
        return body
    uses = [_global_names(node) for node in body]
    mentioned = set().union(*uses)
    defines = [_only_defines(node, mentioned | {function}) for node in body]
    wanted, kept = {function}, set[int]()
    while more := {at for at, names in enumerate(defines) if not names or names & wanted} - kept:
        kept |= more
        wanted.update(*(uses[at] for at in more))
    return [body[at] for at in sorted(kept)]


def _only_defines(node: ast.stmt, mentioned: set[str]) -> set[str]:
    """The names that a statement binds, if it does nothing else."""
    names: set[str] = set()
    match node:
        case ast.FunctionDef(decorator_list=[]) if not _calls(node.args):
            names = {node.name}
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)) if not _calls(node):
            names = {name}
        case ast.Import() | ast.ImportFrom():
            names = {(alias.asname or alias.name).partition(".")[0] for alias in node.names}
            if not names & mentioned:  # Then it is there for its side effects.
                return set()
    return set() if any(name.startswith("__") for name in names) else names


def _calls(node: ast.AST) -> bool:
    return any(isinstance(each, ast.Call) for each in ast.walk(node))


def _names(node: ast.AST) -> set[str]:
    return {
        each.id if isinstance(each, ast.Name) else each.attr
        for each in ast.walk(node)
        if isinstance(each, ast.Name | ast.Attribute)
    }


def _global_names(node: ast.stmt) -> set[str]:
    """Those that it may read. A metric's argument `fit` is not the method of that name."""

    def among(parts: Iterable[ast.AST]) -> set[str]:
        return {each.id for part in parts for each in ast.walk(part) if isinstance(each, ast.Name)}

    if not isinstance(node, ast.FunctionDef):
        return among([node])
    arguments = {each.arg for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg)}
    declared = {
        name for each in ast.walk(node) if isinstance(each, ast.Global) for name in each.names
    }
    outside = among([node.args, *node.decorator_list, *filter(None, [node.returns])])
    return outside | declared | (among(node.body) - arguments)


def _is_main_guard(node: ast.stmt) -> bool:
    match node:
        case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()], [ast.Constant("__main__")])):
            return not node.orelse
    return False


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
    return (
        f"{type(node).__name__}({','.join(f'{name}={_canonical(part)}' for name, part in fields)})"
    )
