"""Writing a generated collection to a folder."""

import json
import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from hpfit.errors import InputError
from hpfit.version import __version__
from hpfit_cli.collections.checksum import Checksum, agree, checksum
from hpfit_cli.collections.dataset import Dataset, task_of
from hpfit_cli.collections.drawing import Draw
from hpfit_cli.collections.manifest import (
    MANIFEST,
    MANIFEST_VERSION,
    Entry,
    Manifest,
    dataset_paths,
    entry_paths,
    read_manifest,
)
from hpfit_cli.support.console import byte_size
from hpfit_cli.support.files import replacing, write_text

# The longest that a value and its delimiter usually get.
_BYTES_A_VALUE = {"npz": 8, "csv": 20}


class FolderWriter:
    """Adds datasets to a folder that is new, empty, or holds part of the same collection."""

    def __init__(self, folder: Path, **heading: Any) -> None:
        """`heading` has the manifest's keys that describe the collection."""
        self._folder = folder
        self._manifest = Manifest(
            version=MANIFEST_VERSION, hpfit=__version__, datasets=[], **heading
        )
        self._entries = {entry.name: entry for entry in self._earlier_entries()}

    def missing(self, sources: Sequence[Draw]) -> list[Draw]:
        return [source for source in sources if source.name not in self._entries]

    def size(self, shapes: Iterable[tuple[int, int]]) -> int:
        """About how many bytes such datasets take, their lines in the manifest included."""
        per_value = _BYTES_A_VALUE[self._manifest.format]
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

    def write(self, datasets: Iterable[tuple[str, Dataset]]) -> None:
        self._save_manifest()  # First, so that even a killed run leaves a folder known as ours.
        try:
            for name, dataset in datasets:
                self._entries[name] = self._write_dataset(name, dataset)
        finally:
            self._save_manifest()

    def _earlier_entries(self) -> list[Entry]:
        if not (self._folder / MANIFEST).exists():
            if any(self._folder.glob(f"{self._manifest.collection.rpartition(':')[2]}-[0-9a-f]*")):
                raise InputError(
                    f"{self._folder} has files that this would overwrite. Choose another --out."
                )
            return []
        earlier, ours = read_manifest(self._folder), self._manifest
        if any(
            getattr(earlier, k) != getattr(ours, k)
            for k in ("collection", "seed", "draws", "parameters", "format")
        ):
            origin = "the authors' draws" if earlier.draws == "authors" else f"seed {earlier.seed}"
            raise InputError(
                f"{self._folder} already holds {earlier.collection} with {origin} as "
                f"{earlier.format}{' with its own parameters' * bool(earlier.parameters)}. "
                "Choose another --out, or delete that folder."
            )
        if earlier.code != ours.code:
            raise InputError(
                f"{self._folder} was written by other code of {earlier.collection}. Choose another "
                "--out, or delete that folder."
            )
        return [
            entry
            for entry in earlier.datasets
            if all(path.is_file() for path in entry_paths(self._folder, entry, earlier.format))
        ]

    def _write_dataset(self, name: str, dataset: Dataset) -> Entry:
        rows, columns = dataset.points.shape
        if task_of(dataset) != self._manifest.task:
            raise InputError(f"{name} is {task_of(dataset)}, and the others {self._manifest.task}.")
        write_dataset(self._folder / f"{name}.{self._manifest.format}", dataset)
        plane = dataset.true_plane
        return Entry(
            name=name,
            rows=rows,
            columns=columns,
            inliers=None if dataset.inliers is None else int(dataset.inliers.sum()),
            parameters=dict(dataset.parameters),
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


def write_dataset(path: Path, dataset: Dataset) -> list[Path]:
    """As npz, or else as CSV. Gives the files written."""
    paths, inliers = dataset_paths(path, dataset.inliers is not None), dataset.inliers
    if path.suffix == ".npz":
        arrays = {**dataset.extras, "points": dataset.points, "inliers": inliers}
        with replacing(path) as scratch:
            np.savez(scratch, **{name: each for name, each in arrays.items() if _is_plain(each)})
        return paths
    names = [f"x{index + 1}" for index in range(dataset.points.shape[1] - dataset.regression)]
    lines = [",".join(names + ["y"] * dataset.regression)]
    lines += [",".join(map(repr, row)) for row in dataset.points.tolist()]
    write_text(path, "\n".join(lines) + "\n")
    if inliers is not None:
        write_text(paths[1], "inlier\n" + "".join(f"{mark:d}\n" for mark in inliers.tolist()))
    return paths


def is_written_dataset(path: Path, known: Iterable[Checksum]) -> bool:
    """Whether `write_dataset` wrote it, for a dataset with one of these checksums."""
    try:
        if path.suffix == ".npz":
            with path.open("rb") as file:
                points = np.load(file)["points"]
        else:
            header, *lines = path.read_text("utf-8").splitlines()
            labels = dataset_paths(path, labelled=True)[1]
            marks = labels.read_text("utf-8") if labels.exists() else "inlier\n"
            if not re.fullmatch(r"x1(,x\d+)*(,y)?\ninlier\n([01]\n)*", f"{header}\n{marks}"):
                return False
            points = np.array([line.split(",") for line in lines], dtype=float)
    except (OSError, ValueError, LookupError, EOFError, BadZipFile):
        return False
    sums = checksum(Dataset(points, None, False))
    return bool(sums) and any(agree(sums, each[: len(sums)]) for each in known)


def _is_plain(value: Any) -> bool:
    """Whether NumPy can store it without pickling."""
    try:
        return np.asarray(value).dtype != object
    except ValueError:
        return False
