"""A generated collection on disk: one or two files a dataset, and a manifest."""

import json
import shutil
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hpfit.arrays import Floats, Mask
from hpfit.errors import InputError
from hpfit_cli.console import byte_size
from hpfit_cli.data.dataset import Dataset, Task, task_of
from hpfit_cli.data.generated import Generated
from hpfit_cli.data.reading.table import read_table
from hpfit_cli.files import read_text, replacing, write_text
from hpfit_cli.fingerprint import code_digest, digest, file_digest
from hpfit_cli.schema import Section, check_version, key_path, validated

MANIFEST = "manifest.json"
MANIFEST_VERSION = 1
# The longest that a value and its delimiter usually get.
_BYTES_A_VALUE = {"npz": 8, "csv": 20}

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


def _paths(folder: Path, name: str, file_format: FileFormat) -> list[Path]:
    suffixes = [".npz"] if file_format == "npz" else [".csv", ".inliers.csv"]
    return [folder / f"{name}{suffix}" for suffix in suffixes]


class FolderWriter:
    """Adds datasets to a folder that is new, empty, or holds part of the same collection."""

    def __init__(self, folder: Path, sample: Generated, file_format: FileFormat) -> None:
        self._folder = folder
        self._manifest = Manifest(
            version=MANIFEST_VERSION,
            hpfit=version("hpfit"),
            collection=sample.collection,
            seed=sample.seed,
            parameters={name: list(values) for name, values in sample.parameters},
            task=task_of(sample),
            format=file_format,
            datasets=[],
        )
        self._entries = {entry.name: entry for entry in self._earlier_entries()}

    def missing(self, sources: Sequence[Generated]) -> list[Generated]:
        return [source for source in sources if source.name not in self._entries]

    def size(self, sources: Sequence[Generated]) -> int:
        """About how many bytes these take, their lines in the manifest included."""
        per_value = _BYTES_A_VALUE[self._manifest.format]
        shapes = (source.shape() for source in sources)
        return sum(
            rows * (columns * per_value + 2) + 24 * columns + 700 for rows, columns in shapes
        )

    def check_space(self, needed: int) -> None:
        folder = self._folder.resolve()
        free = shutil.disk_usage(next(p for p in (folder, *folder.parents) if p.exists())).free
        if needed > free:
            raise OSError(
                f"This needs {byte_size(needed)}, and {self._folder} has {byte_size(free)} free. "
                "Choose another --out or a smaller --n. `hpfit run` needs no generated files."
            )

    def write(self, sources: Iterable[Generated]) -> None:
        self._save_manifest()  # First, so that even a killed run leaves a folder known as ours.
        try:
            for source in sources:
                self._entries[source.name] = self._write_dataset(source.name, source.load())
        finally:
            self._save_manifest()

    def _earlier_entries(self) -> list[Entry]:
        if not (self._folder / MANIFEST).exists():
            if any(self._folder.glob(f"{self._manifest.collection}-[0-9]*")):
                raise InputError(
                    f"{self._folder} has files that this would overwrite. Choose another --out."
                )
            return []
        earlier, ours = read_manifest(self._folder), self._manifest
        if any(
            getattr(earlier, k) != getattr(ours, k)
            for k in ("collection", "seed", "parameters", "format")
        ):
            raise InputError(
                f"{self._folder} already holds {earlier.collection} with seed {earlier.seed} as "
                f"{earlier.format}{' with its own parameters' * bool(earlier.parameters)}. "
                "Choose another --out, or delete that folder."
            )
        return [
            entry
            for entry in earlier.datasets
            if all(path.is_file() for path in _paths(self._folder, entry.name, earlier.format))
        ]

    def _write_dataset(self, name: str, dataset: Dataset) -> Entry:
        rows, columns = dataset.points.shape
        paths = _paths(self._folder, name, self._manifest.format)
        if self._manifest.format == "npz":
            with replacing(paths[0]) as scratch:
                np.savez(scratch, points=dataset.points, inliers=dataset.inliers)
        else:
            names = [f"x{index + 1}" for index in range(columns - dataset.regression)]
            lines = [",".join(names + ["y"] * dataset.regression)]
            lines += [",".join(map(repr, row)) for row in dataset.points.tolist()]
            write_text(paths[0], "\n".join(lines) + "\n")
            write_text(paths[1], "inlier\n" + "".join(f"{x:d}\n" for x in dataset.inliers.tolist()))
        plane = dataset.true_plane
        return Entry(
            name=name,
            rows=rows,
            columns=columns,
            inliers=int(dataset.inliers.sum()),
            facts=dict(dataset.facts),
            true_intercept=plane[1] if plane else None,
            true_coef=plane[0].tolist() if plane else None,
            true_center=None if dataset.true_center is None else dataset.true_center.tolist(),
        )

    def _save_manifest(self) -> None:
        """One dataset a line, which keeps a thousand of them readable."""
        head = json.dumps(self._manifest.model_dump(exclude={"datasets"}))[:-1]
        names = sorted(self._entries, key=lambda name: (len(name), name))
        lines = ",\n".join(json.dumps(self._entries[name].model_dump()) for name in names)
        write_text(self._folder / MANIFEST, f'{head}, "datasets": [\n{lines}\n]}}\n')


@dataclass(frozen=True, eq=False)
class Stored:
    """A dataset in a generated folder."""

    paths: list[Path]
    entry: Entry
    task: Task

    @property
    def regression(self) -> bool:
        return self.task == "regression"

    @property
    def location(self) -> bool:
        return self.task == "location"

    @property
    def name(self) -> str:
        return self.entry.name

    def identity(self) -> str:
        files = [file_digest(path) for path in self.paths]
        return digest(files, self.entry.model_dump(), self.task, code_digest(__name__))

    def column_count(self) -> int:
        return self.entry.columns

    def load(self) -> Dataset:
        entry = self.entry
        points, inliers = self._read_npz() if len(self.paths) == 1 else self._read_csv()
        if points.shape != (entry.rows, entry.columns) or inliers.shape != (entry.rows,):
            raise InputError(
                f"{self.paths[0]} or its labels lack the {entry.rows} rows and {entry.columns} "
                "columns that the manifest gives. Delete it and run `hpfit generate` again."
            )
        plane = None
        if entry.true_coef is not None and entry.true_intercept is not None:
            plane = (np.array(entry.true_coef), entry.true_intercept)
        center = None if entry.true_center is None else np.array(entry.true_center)
        return Dataset(points, inliers, self.regression, plane, entry.facts, self.location, center)

    def _read_npz(self) -> tuple[Floats, Mask]:
        try:
            with self.paths[0].open("rb") as file, np.load(file) as arrays:
                return np.ascontiguousarray(arrays["points"], float), arrays["inliers"].astype(bool)
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            raise InputError(
                f"{self.paths[0]} is damaged. Delete it and run `hpfit generate` again."
            ) from None

    def _read_csv(self) -> tuple[Floats, Mask]:
        points, labels = map(read_table, self.paths)
        return points.numbers(points.names), labels.flags(labels.find("inlier"))


def stored_datasets(folder: Path) -> list[Stored]:
    manifest = read_manifest(folder)
    if not manifest.datasets:
        raise InputError(f"{folder} holds no finished dataset. Run `hpfit generate` again.")
    return [
        Stored(_paths(folder, entry.name, manifest.format), entry, manifest.task)
        for entry in manifest.datasets
    ]
