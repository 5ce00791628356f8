"""The real datasets: those that ship with hpfit, and those that it downloads."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import yaml

from hpfit.core.arrays import Floats
from hpfit.errors import InputError, suggestion
from hpfit_cli.collections.dataset import Dataset, Loadable
from hpfit_cli.collections.downloads import DOWNLOADS, Download
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.resources import DATASETS
from hpfit_cli.support.tracing import code_digest

OLIVE_PREFIX = "olive_"


@dataclass(frozen=True)
class Bundled(Loadable):
    """A regression dataset. `outliers` holds its known outliers' rows, from 1."""

    name: str
    file: str
    credit: str
    outliers: tuple[int, ...]
    predictors: tuple[str, ...] | None = None
    regression = True
    location = False

    @property
    def path(self) -> Path:
        return DATASETS / f"{self.file}.csv"

    @property
    def paths(self) -> list[Path]:
        return [self.path]

    def is_cached(self) -> bool:
        return True

    def read(self) -> tuple[list[str], Floats]:
        header, *lines = self.path.read_text(encoding="utf-8").splitlines()
        names = header.split(",")
        used = names if self.predictors is None else [*self.predictors, names[-1]]
        for name in (name for name in used[:-1] if name not in names[:-1]):
            raise InputError(
                f"{self.name} has no predictor '{name}'. {suggestion(name, names[:-1])}"
            )
        return used, np.loadtxt(lines, delimiter=",", usecols=[names.index(name) for name in used])

    def identity(self) -> str:
        return digest(self.name, self.outliers, self.predictors, code_digest(__name__))

    def load(self) -> Dataset:
        _, points = self.read()
        inliers = ~np.isin(np.arange(1, len(points) + 1), self.outliers)
        return Dataset(points, inliers, regression=True)


@cache
def catalogue() -> dict[str, Bundled]:
    entries = yaml.safe_load((DATASETS / "catalogue.yaml").read_text(encoding="utf-8"))
    return {
        name: Bundled(
            name, entry.get("file", name), entry["credit"], _rows(entry.get("outliers", []))
        )
        for name, entry in entries.items()
    }


Real = Bundled | Download


def real_datasets() -> list[Real]:
    return [*catalogue().values(), *DOWNLOADS.values()]


def find_real(name: str) -> Real:
    by_name = {dataset.name: dataset for dataset in real_datasets()}
    for known_name, dataset in by_name.items():
        if known_name.casefold() == name.casefold():
            return dataset
    raise InputError(f"Unknown dataset '{name}'. {suggestion(name, by_name)}")


def as_csv(dataset: Real) -> str:
    if isinstance(dataset, Bundled):
        return dataset.path.read_text("utf-8")
    names, points = dataset.read()
    lines = [",".join(names), *(",".join(f"{value:.15g}" for value in row) for row in points)]
    return "\n".join(lines) + "\n"


def olive_sets() -> list[Bundled]:
    return [bundled for name, bundled in catalogue().items() if name.startswith(OLIVE_PREFIX)]


def _rows(entries: list[int | list[int]]) -> tuple[int, ...]:
    ranges = [[entry, entry] if isinstance(entry, int) else entry for entry in entries]
    return tuple(row for first, last in ranges for row in range(first, last + 1))
