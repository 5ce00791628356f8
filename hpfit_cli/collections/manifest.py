"""The format of a generated collection: one or two files a dataset, and a manifest."""

import json
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Draws, Task
from hpfit_cli.support.decoding import read_text
from hpfit_cli.support.schema import Section, check_version, key_path, validated

MANIFEST = "manifest.json"
MANIFEST_VERSION = 3

FileFormat = Literal["npz", "csv"]


class Entry(Section):
    name: Annotated[str, Field(pattern=r"^[\w-]+$")]
    rows: int
    columns: int
    inliers: int | None
    facts: dict[str, int | float]
    true_intercept: float | None
    true_coef: list[float] | None
    true_center: list[float] | None
    parameters: dict[str, Any] = Field(default_factory=dict)


class Manifest(Section):
    """`code` is a hash of a user's generator."""

    version: int
    hpfit: str
    collection: str
    seed: int
    draws: Draws = "own"
    parameters: dict[str, list[Any]]
    code: str | None = None
    task: Task
    format: FileFormat
    datasets: list[Entry]


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} has no {MANIFEST}, so `hpfit generate` did not write it.")
    try:
        document = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is damaged: {error}.") from None
    if isinstance(document, dict):
        check_version(path, "manifest", document.get("version"), MANIFEST_VERSION)
    return validated(Manifest, document, lambda location: f"{path}, {key_path(location)}")


def dataset_paths(path: Path, labelled: bool) -> list[Path]:
    """A CSV file has its labels in a second one."""
    return [path, *[path.with_suffix(".inliers.csv")] * (labelled and path.suffix != ".npz")]


def entry_paths(folder: Path, entry: Entry, file_format: FileFormat) -> list[Path]:
    return dataset_paths(folder / f"{entry.name}.{file_format}", entry.inliers is not None)
