"""The datasets that a config's data entry names."""

import glob
import math
import operator
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit_cli.collections.catalogue import Bundled, find_real, olive_sets
from hpfit_cli.collections.dataset import Source
from hpfit_cli.collections.folder import stored_datasets
from hpfit_cli.collections.generated import Generated, generated
from hpfit_cli.collections.labelled import LabelledFile, authors_files
from hpfit_cli.experiments.config import OLIVE, Config, DataEntry
from hpfit_cli.experiments.config_files import ConfigFile
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.variables import Roles
from hpfit_cli.support.console import notice


def sources_of(file: ConfigFile, data: DataEntry) -> Sequence[Source]:
    sources: Sequence[Source]
    if data.collection == OLIVE:
        sources = olive_sets()
    elif data.collection is not None:
        sources = _synthetic(file.config, data.collection, data)
    elif data.bundled is not None:
        sources = [_real(name, data.predictors) for name in data.bundled]
    elif data.folder is not None:
        sources = stored_datasets(file.resolve(data.folder))
    elif data.authors_folder is not None:
        sources = authors_files(file.resolve(data.authors_folder))
    else:
        sources = _labelled_files(file, data)
    return sources[: data.datasets]


def _synthetic(config: Config, name: str, data: DataEntry) -> list[Generated]:
    draws = data.draws or config.draws
    sources = generated(name, config.seed, data.datasets, data.size_classes, data.parameters, draws)
    if not (data.max_rows or data.max_columns):
        return sources
    limits = (data.max_rows or math.inf, data.max_columns or math.inf)
    if small := [each for each in sources if all(map(operator.le, each.shape(), limits))]:
        return small
    raise InputError(f"no dataset of {name} is within max_rows and max_columns.")


def _real(name: str, predictors: list[str] | None) -> Source:
    dataset = find_real(name)
    if predictors is None:
        return dataset
    if not isinstance(dataset, Bundled):
        raise InputError(f"predictors cannot be chosen for {name}.")
    narrowed = replace(dataset, predictors=tuple(predictors))
    narrowed.read()  # Finds a misspelt predictor now.
    return narrowed


def _labelled_files(file: ConfigFile, data: DataEntry) -> list[LabelledFile]:
    folder, pattern = file.file.path.parent, str(data.files)
    matches = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (may be absolute)
    paths = [folder / match for match in sorted(matches)] or [file.resolve(pattern)]
    paths = [Path(path).resolve() for path in paths if path.is_file()]
    if not paths:
        raise InputError(f"no file matches {file.resolve(pattern)}.")
    roles = Roles(
        not data.general, data.response, data.predictors, data.id_column, data.categorical or ()
    )
    reading = ReadOptions(**{name: getattr(data, name) for name in vars(ReadOptions())})
    label, marks_inliers = str(data.inlier_column or data.outlier_column), bool(data.inlier_column)
    files = [LabelledFile(path, label, marks_inliers, roles, reading) for path in paths]
    _give_notices(files[: data.datasets])
    return files


def _give_notices(files: list[LabelledFile]) -> None:
    """Reads each file now, since a worker would repeat its notices with every fit."""
    concerned: dict[str, list[str]] = {}
    for each in files:
        lines: list[str] = []
        each.load(lines.append)
        for line in lines:
            concerned.setdefault(line, []).append(each.path.name)
    for line, names in concerned.items():
        notice(f"{listed(names, 3)}: {line}")
