"""Reading a generated collection from its folder."""

import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset, Task
from hpfit_cli.collections.manifest import (
    Entry,
    dataset_paths,
    read_manifest,
)
from hpfit_cli.reading.table import read_table
from hpfit_cli.support.fingerprint import code_digest, digest, file_digest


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
        Stored(dataset_paths(folder, entry.name, manifest.format), entry, manifest.task)
        for entry in manifest.datasets
    ]
