"""Expanding a config, at a profile, into tasks."""

import glob
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from hpfit.errors import InputError
from hpfit.methods import find_method, start_method
from hpfit.methods.entry import Method
from hpfit.validation import checked_option
from hpfit_cli.data.catalogue import olive_sets
from hpfit_cli.data.collections import generated
from hpfit_cli.data.dataset import Source
from hpfit_cli.data.folder import stored_datasets
from hpfit_cli.data.labelled import LabelledFile, authors_files
from hpfit_cli.experiments.config import OLIVE, Budget, ConfigFile, DataEntry, MethodEntry
from hpfit_cli.experiments.records import Plan, PlannedGroup, PlannedMethod, TruthUse
from hpfit_cli.experiments.tasks import DatasetTask, FitTask
from hpfit_cli.fingerprint import seed_from
from hpfit_cli.profiles import DEFAULT_ALLOWANCES, Allowance, Profile


@dataclass(frozen=True)
class Experiment:
    plan: Plan
    datasets: list[DatasetTask]
    fits: list[FitTask]

    @property
    def inputs(self) -> list[Path]:
        """The user's own data files."""
        return [task.source.path for task in self.datasets if isinstance(task.source, LabelledFile)]


def plan_experiment(file: ConfigFile, profile: Profile) -> Experiment:
    config = file.config
    shared = _allowance(DEFAULT_ALLOWANCES[profile], config.profiles.get(profile))
    allowances = [_allowance(shared, entry.profiles.get(profile)) for entry in config.methods]
    all_datasets: list[DatasetTask] = []
    all_fits: list[FitTask] = []
    groups = []
    for data_index, data in enumerate(config.data):
        with _errors_at(file, "data", data_index):
            sources = _sources(file, data)
            wanted = max(len(sources[: each.datasets]) for each in allowances or [shared])
            datasets = [DatasetTask(source) for source in sources[:wanted]]
            keys = [dataset.key for dataset in datasets]

        methods, fits = [], []
        for index, (entry, allowance) in enumerate(zip(config.methods, allowances, strict=True)):
            for regression in {source.regression for source in sources}:
                method = _checked_method(file, index, regression)
            offered = datasets[: allowance.datasets]
            tasks = _fit_tasks(method, entry, offered, allowance.time_limit, config.seed)
            fits += tasks
            methods.append(
                PlannedMethod(
                    label=entry.title,
                    uses_truth=entry.uses_truth,
                    time_limit=allowance.time_limit,
                    fits=[task.key for task in tasks],
                    max_columns=entry.max_columns,
                    too_wide=len(offered) - len(tasks),
                )
            )
        # A dataset's fits stay together, so that a worker often has it loaded already.
        position = {dataset: number for number, dataset in enumerate(datasets)}
        all_fits += sorted(fits, key=lambda task: position[task.dataset])
        all_datasets += datasets
        groups.append(
            PlannedGroup(label=data.title, available=len(sources), datasets=keys, methods=methods)
        )

    plan = Plan(
        name=file.name,
        title=config.title or file.name,
        report=config.report,
        profile=profile,
        seed=config.seed,
        notes=config.notes,
        published=file.published(),
        groups=groups,
    )
    return Experiment(plan, all_datasets, all_fits)


def _allowance(inherited: Allowance, budget: Budget | None) -> Allowance:
    if budget is None:
        return inherited
    datasets = inherited.datasets
    if "datasets" in budget.model_fields_set:
        datasets = None if budget.datasets == "all" else budget.datasets
    return Allowance(datasets, budget.time_limit or inherited.time_limit)


def _fit_tasks(
    method: Method, entry: MethodEntry, datasets: list[DatasetTask], time_limit: float, seed: int
) -> list[FitTask]:
    # A regression has no response to pick, so it shares its row with configs that do not ask.
    in_regression: list[TruthUse] = [use for use in entry.uses_truth if use != "pick-response"]
    return [
        FitTask(
            dataset,
            method,
            entry.options,
            in_regression if dataset.source.regression else entry.uses_truth,
            # The same for every method, so that a start is the very fit of its own row.
            seed_from(seed, dataset.source.name),
            time_limit,
        )
        for dataset in datasets
        if entry.max_columns is None or dataset.source.column_count() <= entry.max_columns
    ]


def _checked_method(file: ConfigFile, index: int, regression: bool) -> Method:
    entry = file.config.methods[index]
    with _errors_at(file, "methods", index, "method"):
        method = find_method(entry.method, regression)
    for name, value in entry.options.items():
        with _errors_at(file, "methods", index, "options", name):
            method.check_option_names([name], regression)
            start_method(method, {name: checked_option(name, value)}, regression)
    with _errors_at(file, "methods", index, "uses_truth"):
        if "pick-response" in entry.uses_truth and not method.each_response:
            raise InputError(f"'{method.name}' does not try each column as the response.")
        if entry.coverage_rule:
            method.check_option_names(["coverage"], regression)
    return method


def _sources(file: ConfigFile, data: DataEntry) -> Sequence[Source]:
    sources: Sequence[Source]
    if data.collection == OLIVE:
        sources = olive_sets()
    elif data.collection is not None:
        sources = generated(data.collection, file.config.seed, data.datasets, data.size_classes)
    elif data.folder is not None:
        sources = stored_datasets(file.resolve(data.folder))
    elif data.authors_folder is not None:
        sources = authors_files(file.resolve(data.authors_folder))
    else:
        sources = _labelled_files(file, data)
    return sources[: data.datasets]


def _labelled_files(file: ConfigFile, data: DataEntry) -> list[LabelledFile]:
    folder, pattern = file.file.path.parent, str(data.files)
    matches = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (may be absolute)
    paths = [folder / match for match in sorted(matches)] or [file.resolve(pattern)]
    paths = [Path(path).resolve() for path in paths if path.is_file()]
    if not paths:
        raise InputError(f"no file matches {file.resolve(pattern)}.")
    return [
        LabelledFile(
            path,
            label_column=str(data.inlier_column or data.outlier_column),
            marks_inliers=data.inlier_column is not None,
            regression=not data.general,
            response=data.response,
            predictors=data.predictors,
            decimal=data.decimal,
            header=data.header,
        )
        for path in paths
    ]


@contextmanager
def _errors_at(file: ConfigFile, *location: str | int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.file.place(location)}: {error}") from None
