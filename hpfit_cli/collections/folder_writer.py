"""Writing a generated collection to a folder."""

import json
import shutil
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset, task_of
from hpfit_cli.collections.generated import Generated
from hpfit_cli.collections.manifest import (
    MANIFEST,
    MANIFEST_VERSION,
    Entry,
    FileFormat,
    Manifest,
    dataset_paths,
    read_manifest,
)
from hpfit_cli.support.console import byte_size
from hpfit_cli.support.files import replacing, write_text

# The longest that a value and its delimiter usually get.
_BYTES_A_VALUE = {"npz": 8, "csv": 20}


class FolderWriter:
    """Adds datasets to a folder that is new, empty, or holds part of the same collection."""

    def __init__(self, folder: Path, sample: Generated, file_format: FileFormat) -> None:
        self._folder = folder
        self._manifest = Manifest(
            version=MANIFEST_VERSION,
            hpfit=version("hpfit"),
            collection=sample.collection,
            seed=sample.seed,
            draws=sample.draws,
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
            for k in ("collection", "seed", "draws", "parameters", "format")
        ):
            origin = "the authors' draws" if earlier.draws == "authors" else f"seed {earlier.seed}"
            raise InputError(
                f"{self._folder} already holds {earlier.collection} with {origin} as "
                f"{earlier.format}{' with its own parameters' * bool(earlier.parameters)}. "
                "Choose another --out, or delete that folder."
            )
        return [
            entry
            for entry in earlier.datasets
            if all(
                path.is_file() for path in dataset_paths(self._folder, entry.name, earlier.format)
            )
        ]

    def _write_dataset(self, name: str, dataset: Dataset) -> Entry:
        rows, columns = dataset.points.shape
        paths = dataset_paths(self._folder, name, self._manifest.format)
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
