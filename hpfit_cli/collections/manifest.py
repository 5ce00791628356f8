"""The format of a generated collection: one or two files a dataset, and a manifest."""

import json
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Draws, Task
from hpfit_cli.support.decoding import read_text
from hpfit_cli.support.schema import Section, check_version, key_path, validated

MANIFEST = "manifest.json"
MANIFEST_VERSION = 2

FileFormat = Literal["npz", "csv"]


class Entry(Section):
    name: Annotated[str, Field(pattern=r"^[\w-]+$")]
    rows: int
    columns: int
    inliers: int
    facts: dict[str, int | float]
    true_intercept: float | None
    true_coef: list[float] | None
    true_center: list[float] | None


class Manifest(Section):
    version: int
    hpfit: str
    collection: str
    seed: int
    draws: Draws = "own"
    parameters: dict[str, list[float]]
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


def dataset_paths(folder: Path, name: str, file_format: FileFormat) -> list[Path]:
    suffixes = [".npz"] if file_format == "npz" else [".csv", ".inliers.csv"]
    return [folder / f"{name}{suffix}" for suffix in suffixes]
