"""Labelled files that hpfit did not write: a user's own, and Brooks and Chinneck's."""

import re
from dataclasses import astuple, dataclass
from itertools import groupby, zip_longest
from pathlib import Path

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.data.dataset import Dataset
from hpfit_cli.data.table import read_table
from hpfit_cli.fingerprint import code_digest, digest, file_digest

# The first number counts the inliers, not the rows.
_AUTHORS_NAME = re.compile(
    r"m(?P<inliers>\d+)n(?P<columns>\d+)(num_clust(?P<clusters>\d+))?.*\.csv"
)


@dataclass(frozen=True)
class LabelledFile:
    """A table in which one column marks the inliers, or the outliers."""

    path: Path
    label_column: str
    marks_inliers: bool
    regression: bool
    response: str | None
    predictors: list[str] | None
    decimal: str | None
    header: bool | None
    location = False

    @property
    def name(self) -> str:
        return self.path.stem

    def identity(self) -> str:
        return digest(self.name, file_digest(self.path), astuple(self)[1:], code_digest(__name__))

    def column_count(self) -> int:
        return self.load().points.shape[1]

    def load(self) -> Dataset:
        table = read_table(self.path, self.decimal, self.header)
        label = table.find(self.label_column)
        response = None
        if self.regression:
            last = [name for name in table.names if name != label][-1:] or [label]
            response = table.find(self.response or last[0])
            if response == label:
                raise InputError(f"{self.path}: '{label}' cannot be both label and response.")
        names = table.predictors(self.predictors, taken=[label, response])
        names += [] if response is None else [response]
        return Dataset(
            table.numbers(names), table.flags(label) == self.marks_inliers, self.regression
        )


@dataclass(frozen=True)
class AuthorsFile:
    """No header, the response first, the inliers first, and the counts in the file's name."""

    path: Path
    inliers: int
    columns: int
    clusters: int | None
    location = False

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def regression(self) -> bool:
        return self.clusters is None

    def identity(self) -> str:
        return digest(self.name, file_digest(self.path), code_digest(__name__))

    def column_count(self) -> int:
        return self.columns

    def load(self) -> Dataset:
        table = read_table(self.path, header=False)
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
