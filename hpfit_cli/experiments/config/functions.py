"""The functions that a report calls: summaries, checks of claims, and reports themselves.

A plan names one as "folder/module:function". The folder counts from that of the study's config,
or after an @ from that of the bundled configs.
"""

import inspect
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hpfit.errors import InputError
from hpfit.methods.external import imported
from hpfit_cli.support import study_folders
from hpfit_cli.support.process_settings import restored
from hpfit_cli.support.resources import CONFIGS

# A report or a check is given those of these that it names.
TABLES = ("fits", "cells", "study")


def located(reference: str, folder: Path, home: Path) -> str:
    """`folder` is that of the file which names it."""
    is_bundled = folder.resolve().is_relative_to(CONFIGS)
    way = Path(os.path.relpath(folder.resolve(), CONFIGS if is_bundled else home.resolve()))
    return f"{'@' * is_bundled}{way.as_posix()}/{reference}"


def name_of(reference: str) -> str:
    return reference.rpartition("/")[2]


def folder_of(reference: str, home: Path | None) -> Path:
    way = reference.rpartition("/")[0]
    if way.startswith("@"):
        return CONFIGS / way[1:]
    if home is None:
        raise InputError("its config is no longer where it was when it was run")
    return (home / way).resolve()


@contextmanager
def loaded(reference: str, home: Path | None) -> Iterator[Callable[..., Any]]:
    """Call it within the block, where its own modules can be imported."""
    with study_folders.entered(folder_of(reference, home), __name__), restored():
        yield imported(name_of(reference))


def tables_for(function: Callable[..., Any]) -> list[str]:
    """Which of `TABLES` it asks for."""
    parameters = inspect.signature(function).parameters
    for name, each in parameters.items():
        if name not in TABLES and each.default is each.empty:
            raise InputError(f"it takes '{name}', and can be given only fits, cells and study.")
    return [name for name in parameters if name in TABLES]
