"""Reading a generated collection from its folder."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset, Task
from hpfit_cli.collections.manifest import (
    Entry,
    entry_paths,
    read_manifest,
)
from hpfit_cli.reading.table import read_table
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.tracing import code_digest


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
        return digest(self.entry.model_dump(), self.task, code_digest(__name__))

    def shape(self) -> tuple[int, int]:
        return self.entry.rows, self.entry.columns

    def load(self) -> Dataset:
        entry = self.entry
        arrays = self._read_npz() if self.paths[0].suffix == ".npz" else self._read_csv()
        points, inliers = arrays.pop("points"), arrays.pop("inliers", None)
        labels = () if entry.inliers is None else (entry.rows,)
        if points.shape != (entry.rows, entry.columns) or np.shape(inliers) != labels:
            raise InputError(
                f"{self.paths[0]} or its labels lack the {entry.rows} rows and {entry.columns} "
                "columns that the manifest gives. Delete it and run `hpfit generate` again."
            )
        plane = None
        if entry.true_coef is not None and entry.true_intercept is not None:
            plane = (np.array(entry.true_coef), entry.true_intercept)
        center = None if entry.true_center is None else np.array(entry.true_center)
        return Dataset(
            np.ascontiguousarray(points, float),
            None if inliers is None else inliers.astype(bool),
            *(self.regression, plane, entry.facts, self.location, center),
            parameters=entry.parameters,
            extras={name: array[()] for name, array in sorted(arrays.items())},
        )

    def _read_npz(self) -> dict[str, Any]:
        try:
            with self.paths[0].open("rb") as file, np.load(file) as arrays:
                return {name: arrays[name] for name in {"points", *arrays}}
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            raise InputError(
                f"{self.paths[0]} is damaged. Delete it and run `hpfit generate` again."
            ) from None

    def _read_csv(self) -> dict[str, Any]:
        points, *labels = map(read_table, self.paths)
        marks = {"inliers": labels[0].flags(labels[0].find("inlier"))} if labels else {}
        return {"points": points.numbers(points.names), **marks}


def stored_datasets(folder: Path) -> list[Stored]:
    manifest = read_manifest(folder)
    if not manifest.datasets:
        raise InputError(f"{folder} holds no finished dataset. Run `hpfit generate` again.")
    return [
        Stored(entry_paths(folder, entry, manifest.format), entry, manifest.task)
        for entry in manifest.datasets
    ]
