"""Files that hpfit did not write: a user's own, and Brooks and Chinneck's."""

import re
from dataclasses import astuple, dataclass, replace
from itertools import groupby, zip_longest
from pathlib import Path

import numpy as np

from hpfit.errors import InputError
from hpfit.inputs.frames import Tell
from hpfit_cli.collections.dataset import Dataset, Loadable
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.variables import Roles, sample_of
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.tracing import code_digest

# The first number counts the inliers, not the rows.
_AUTHORS_NAME = re.compile(
    r"m(?P<inliers>\d+)n(?P<columns>\d+)(num_clust(?P<clusters>\d+))?.*\.csv"
)


@dataclass(frozen=True)
class _File(Loadable):
    path: Path
    location = False

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def paths(self) -> list[Path]:
        return [self.path]


@dataclass(frozen=True)
class TableFile(_File):
    """A table. One of its columns may mark the inliers, or the outliers."""

    label_column: str | None
    marks_inliers: bool
    roles: Roles
    reading: ReadOptions

    @property
    def regression(self) -> bool:
        return self.roles.regression

    def identity(self) -> str:
        return digest(self.name, astuple(self)[1:], code_digest(__name__))

    def load(self, tell: Tell = lambda _: None) -> Dataset:
        table = read_table(self.path, self.reading)
        if self.label_column is None:
            return Dataset(sample_of(table, self.roles, tell).points, None, self.regression)
        label = table.find(self.label_column)
        sample = sample_of(table, replace(self.roles, reserved=[label]), tell)
        inliers = table.flags(label)[sample.used] == self.marks_inliers
        return Dataset(sample.points, inliers, self.regression)


@dataclass(frozen=True)
class AuthorsFile(_File):
    """No header, the response first, the inliers first, and the counts in the file's name."""

    inliers: int
    columns: int
    clusters: int | None

    @property
    def regression(self) -> bool:
        return self.clusters is None

    def identity(self) -> str:
        return digest(self.path.name, code_digest(__name__))

    def load(self) -> Dataset:
        table = read_table(self.path, ReadOptions(header=False))
        names = table.names[1:] + table.names[:1] if self.regression else table.names
        points = table.numbers(names)
        if len(names) != self.columns or len(points) < self.inliers:
            raise InputError(
                f"{self.path} has {len(points)} rows and {len(names)} columns, but its name "
                f"promises {self.inliers} inliers and {self.columns} columns."
            )
        facts = {} if self.clusters is None else {"clusters": self.clusters}
        return Dataset(points, np.arange(len(points)) < self.inliers, self.regression, facts=facts)


def authors_files(folder: Path) -> list[AuthorsFile]:
    """The folder's datasets, ordered so that any prefix spreads over the sizes."""
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    files = [
        AuthorsFile(
            path,
            int(match["inliers"]),
            int(match["columns"]),
            int(match["clusters"]) if match["clusters"] else None,
        )
        for path in sorted(folder.iterdir())
        if (match := _AUTHORS_NAME.fullmatch(path.name))
    ]
    if not files:
        raise InputError(
            f"{folder} has no file named like m161n6m_outliers40i2.csv or m50n12num_clust3i7.csv."
        )
    files.sort(key=lambda file: file.inliers * file.columns)
    eighths = groupby(enumerate(files), key=lambda pair: 8 * pair[0] // len(files))
    strata = [[file for _, file in stratum] for _, stratum in eighths]
    return [file for turn in zip_longest(*strata) for file in turn if file is not None]
