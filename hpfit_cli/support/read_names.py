"""How the name of a read holds a path.

A name is a kind and a target, as in `file:data/a.csv`. Paths start at the study's folder, so that
it can be moved. One outside it has its absolute path too, since the code may have used either.
"""

import os
from contextlib import suppress
from pathlib import Path

_OR = " | "


def name_of(kind: str, path: Path, folder: Path) -> str:
    path = Path(os.path.normpath(path))
    if path.is_relative_to(folder):
        return f"{kind}:{path.relative_to(folder).as_posix()}"
    with suppress(ValueError):  # Windows has no way from one drive to another.
        return f"{kind}:{os.path.relpath(path, folder)}{_OR}{path}"
    return f"{kind}:{path}"


def without_place(name: str) -> str:
    """One outside the study has a path of this machine, and loses it."""
    kind, _, target = name.partition(":")
    path = Path(places_in(target)[-1])
    return f"{kind}:.../{path.name}" if path.is_absolute() else name


def places_in(target: str) -> list[str]:
    return target.split(_OR)
