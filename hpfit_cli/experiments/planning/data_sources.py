"""The datasets that a config's data entry names."""

import glob
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit_cli.collections.catalogue import Bundled, find_real, olive_sets
from hpfit_cli.collections.dataset import Source
from hpfit_cli.collections.drawing import (
    DEFAULT_DRAWS,
    MOST_CLASSES,
    generator_draws,
    grid_points,
)
from hpfit_cli.collections.files import TableFile, authors_files
from hpfit_cli.collections.folder import stored_datasets
from hpfit_cli.collections.folds import Fold
from hpfit_cli.collections.generated import BuiltInGenerator, Generated, generated
from hpfit_cli.collections.spoiling import Spoiling
from hpfit_cli.experiments.config.entries import OLIVE, DataEntry
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.config.top_level import Config
from hpfit_cli.experiments.config.value_types import as_list
from hpfit_cli.experiments.planning.tasks import DatasetTask, Whole
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.variables import Roles
from hpfit_cli.support.console import notice
from hpfit_cli.support.plug_ins import PlugIn, UnknownParameterError
from hpfit_cli.support.process_settings import set_up_for
from hpfit_cli.support.yaml_scalars import with_flags


@dataclass(frozen=True)
class Supply:
    """An entry's datasets. A count of `datasets` counts turns of `points` sources."""

    entry: DataEntry
    sources: Sequence[Source]
    seed: int
    points: int = 1

    @property
    def _parts(self) -> int:
        """How many datasets folds and spoiling make of each source."""
        spoil = self.entry.spoil
        return (self.entry.folds or 1) * (len(spoil.kind) * len(spoil.share) if spoil else 1)

    def count(self, datasets: int | None) -> int:
        most = len(self.sources) if datasets is None else datasets * self.points
        return min(len(self.sources), most) * self._parts

    def tasks(self, count: int) -> list[DatasetTask]:
        spoil, number = self.entry.spoil, self.entry.folds
        folds = [Fold(at + 1, number) for at in range(number)] if number else [None]
        faults = product(spoil.kind, spoil.share, [spoil.size]) if spoil else ()
        spoilings: Sequence[Spoiling | None] = [Spoiling(*fault) for fault in faults] or (None,)
        return [
            DatasetTask(whole, fold, spoiling, self.seed)
            for whole in map(Whole, self.sources[: count // self._parts])
            for spoiling in spoilings
            for fold in folds
        ]


def supply_of(file: ConfigFile, index: int, data: DataEntry, versions: Versions) -> Supply:
    sources: Sequence[Source]
    if data.generator is not None:
        return _drawn(file, index, data, versions)
    if data.collection == OLIVE:
        sources = olive_sets()
    elif data.collection is not None:
        sources = _synthetic(file.config, data.collection, data)
    elif data.bundled is not None:
        sources = [_real(name, data.predictors) for name in data.bundled]
    elif data.folder is not None:
        sources = stored_datasets(file.resolve(data.folder, "data").resolve())
    elif data.authors_folder is not None:
        sources = authors_files(file.resolve(data.authors_folder, "data").resolve())
    else:
        sources = _table_files(file, data)
    return Supply(data, sources[: data.datasets], file.config.seed)


def _drawn(file: ConfigFile, index: int, data: DataEntry, versions: Versions) -> Supply:
    name, grid = str(data.generator), data.grid
    if ":" in name:
        generator = PlugIn(name, file.folder("data").resolve(), tuple(data.depends))
    else:
        generator = built_in = BuiltInGenerator(name)
        grid = built_in.grid({key: [each] for key, each in data.parameters.items()} | grid)
    with file.errors_at("data", index, "generator"), set_up_for(generator):
        try:
            generator.check_arguments(("rng",), [*data.parameters, *grid])
        except UnknownParameterError as error:
            key = "grid" if error.parameter in grid else "parameters"
            with file.errors_at("data", index, key, error.parameter):
                raise
    with file.errors_at("data", index, "depends"):
        generator = versions.pinned(generator) if generator.folder else generator
    with file.errors_at("data", index, "grid"):
        fixed, grid = (with_flags(each, generator.flags()) for each in (data.parameters, grid))
        points = [fixed | point for point in grid_points(grid, MOST_CLASSES)]
    count = len(points) * (data.datasets or DEFAULT_DRAWS)
    sources = generator_draws(generator, file.config.seed, points, count)
    return Supply(data, sources, file.config.seed, len(points))


def _synthetic(config: Config, name: str, data: DataEntry) -> list[Generated]:
    draws = data.draws or config.draws
    parameters = {key: as_list(values) for key, values in data.parameters.items()}
    sources = generated(name, config.seed, data.datasets, data.size_classes, parameters, draws)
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


def _table_files(file: ConfigFile, data: DataEntry) -> list[TableFile]:
    folder, pattern = file.folder("data"), str(data.files)
    matches = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (may be absolute)
    paths = [folder / match for match in sorted(matches)] or [file.resolve(pattern, "data")]
    paths = [Path(path).resolve() for path in paths if path.is_file()]
    if not paths:
        raise InputError(f"no file matches {file.resolve(pattern, 'data')}.")
    roles = Roles(
        not data.general, data.response, data.predictors, data.id_column, data.categorical or ()
    )
    reading = ReadOptions(**{name: getattr(data, name) for name in vars(ReadOptions())})
    label, marks_inliers = data.inlier_column or data.outlier_column, bool(data.inlier_column)
    files = [TableFile(path, label, marks_inliers, roles, reading) for path in paths]
    _give_notices(files[: data.datasets])
    return files


def _give_notices(files: list[TableFile]) -> None:
    """Reads each file now, since a worker would repeat its notices with every fit."""
    concerned: dict[str, list[str]] = {}
    for each in files:
        lines: list[str] = []
        each.load(lines.append)
        for line in lines:
            concerned.setdefault(line, []).append(each.path.name)
    for line, names in concerned.items():
        notice(f"{listed(names, 3)}: {line}")
