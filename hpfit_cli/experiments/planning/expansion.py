"""Expanding a config, at a profile, into tasks."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from hpfit.errors import InputError
from hpfit.methods.sweep import trim_counts
from hpfit_cli.collections.files import TableFile
from hpfit_cli.experiments.config.entries import Budget, MethodEntry
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.config.profiles import DEFAULT_ALLOWANCES, Allowance, Profile
from hpfit_cli.experiments.config.report_kinds import Kind, kind_of
from hpfit_cli.experiments.config.solver_choice import Solver
from hpfit_cli.experiments.planning.data_sources import supply_of
from hpfit_cli.experiments.planning.expectations import expectations
from hpfit_cli.experiments.planning.method_options import fitting_of
from hpfit_cli.experiments.planning.method_rows import Row, rows_of
from hpfit_cli.experiments.planning.metric_choice import MetricChoice
from hpfit_cli.experiments.planning.suitability import check_config, check_task
from hpfit_cli.experiments.planning.tasks import DatasetTask, FitTask, Fitting, Whole
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.running.adapters.r import end_sessions
from hpfit_cli.experiments.store.records import Plan, PlannedGroup, PlannedMethod
from hpfit_cli.support.fingerprint import seed_from
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.process_settings import restored

# All are planned at once, and held in memory.
MOST_TASKS = 5_000_000


@dataclass(frozen=True)
class Experiment:
    """`groups` has the datasets of each data entry."""

    file: ConfigFile
    needs: Kind
    plan: Plan
    groups: list[list[DatasetTask]]
    fits: list[FitTask]

    @property
    def datasets(self) -> list[DatasetTask]:
        return [task for group in self.groups for task in group]

    def stored_in(self, folder: Path) -> "Experiment":
        """Its plan then holds its config and its versions, by which a fit can be repeated."""
        texts = {_way(folder, path): text for path, text in self.file.texts().items()}
        versions = sorted(each.version for each in self.plug_ins())
        known = {"configs": texts, "versions": versions, "inputs": self.input_digests()}
        return replace(self, plan=self.plan.model_copy(update=known))

    def input_digests(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        digests = {
            whole.source.path: whole.file_digests[0]
            for whole in (task.whole for task in self.datasets)
            if isinstance(whole.source, TableFile)
        }
        for path, each in digests.items():
            found.setdefault(path.name, []).append(each[:16])
        return found

    def plug_ins(self) -> set[PlugIn]:
        """The user's generators, methods and metrics."""
        used = {group[0].whole.generator for group in self.groups if group}
        for task in {id(each.scorings): each for each in self.fits}.values():  # One of each row.
            used.update(task.fitting.plug_ins, (scoring.metric for scoring in task.scorings))
        return {each for each in used if each and each.folder}


def _way(folder: Path, path: Path) -> str:
    """Relative, so that a project can be moved."""
    try:
        return os.path.relpath(path, folder.resolve())
    except ValueError:  # Windows has no way from one drive to another.
        return str(path)


def plan_experiment(
    file: ConfigFile,
    profile: Profile,
    solver: Solver | None = None,
    versions: Versions | None = None,
) -> Experiment:
    """`solver` overrides the config's. Without `versions`, nothing is known of earlier runs."""
    config = file.config
    try:
        with restored():  # It imports the user's modules, and workers inherit from this process.
            planner = _Planner(file, profile, solver or config.solver, versions or Versions())
            groups = [planner.add_group(index) for index in range(len(config.data))]
    finally:
        end_sessions()
    plan = Plan(
        name=file.name,
        title=config.title or file.name,
        profile=profile,
        seed=config.seed,
        notes=config.notes,
        groups=groups,
        pairs=config.pairs,
        contests=config.contests,
        metrics=planner.metrics.planned,
        baseline=config.baseline,
        **expectations(file, [method.label for method in groups[0].methods]),
    )
    return Experiment(file, kind_of(plan.report), plan, planner.groups, planner.fits)


class _Planner:
    def __init__(
        self, file: ConfigFile, profile: Profile, solver: Solver, versions: Versions
    ) -> None:
        self._file, self._config, self._solver = file, file.config, solver
        self._needs, self._profile = (
            kind_of(file.config.report_kind),
            file.config.budgets_for(profile),
        )
        self._rows, self._versions = rows_of(file, versions), versions
        check_config(file, self._rows)
        self.metrics = MetricChoice(file, self._needs, versions)
        self.groups: list[list[DatasetTask]] = []
        self.fits: list[FitTask] = []
        self._shapes: dict[Whole, tuple[int, int] | None] = {}

    def add_group(self, index: int) -> PlannedGroup:
        data = self._config.data[index].at(self._profile)
        shared = self._allowance(DEFAULT_ALLOWANCES[self._profile], self._config.profiles)
        shared = self._allowance(shared, data.profiles)
        allowances = [
            self._allowance(
                shared._replace(repeats=shared.repeats or entry.repeats), entry.profiles
            )
            for entry in (row.entry for row in self._rows)
        ]
        with self._file.errors_at("data", index):
            supply = supply_of(self._file, index, data, self._versions)
            counts = [supply.count(each.datasets) for each in allowances]
            wanted = max(counts, default=supply.count(shared.datasets))
            fits = sum(n * (each.repeats or 1) for n, each in zip(counts, allowances, strict=True))
            if (tasks := sum(map(len, self.groups)) + len(self.fits) + wanted + fits) > MOST_TASKS:
                raise InputError(
                    f"that makes {tasks:,} datasets and fits, and the limit is {MOST_TASKS:,}. "
                    "Split the experiment into several configs."
                )
            check_task(supply.sources[0].location, self._rows)
            datasets = supply.tasks(wanted)
            keys = [dataset.key for dataset in datasets]
        planned = [
            self._plan_row(row, index, datasets[:count], allowance)
            for row, count, allowance in zip(self._rows, counts, allowances, strict=True)
        ]

        # A dataset's fits stay together, so that a worker often has it loaded already.
        position = {dataset: number for number, dataset in enumerate(datasets)}
        tasks_of_rows = (task for _, tasks in planned for task in tasks)
        self.fits += sorted(tasks_of_rows, key=lambda task: position[task.dataset])
        self.groups.append(datasets)
        return PlannedGroup(
            label=data.title,
            available=supply.count(None),
            datasets=keys,
            methods=[method for method, _ in planned],
            authors_draws=self._config.draws_of(data) == "authors",
            generated=data.generator is not None,
            grid=self._config.data[index].whole_grid(),
        )

    def _plan_row(
        self, row: Row, data_index: int, offered: Sequence[DatasetTask], allowance: Allowance
    ) -> tuple[PlannedMethod, list[FitTask]]:
        entry, limit, repeats = row.entry, allowance.time_limit, allowance.repeats or 1
        fittings = {
            task: fitting_of(
                self._file, row, data_index, task, limit, self._solver, self._needs, self._versions
            )
            for task in {dataset.source.regression for dataset in offered}
        }
        used = [each for each in offered if self._is_within_limits(each.whole, entry)]
        scores, metrics = self.metrics.of(row)
        scorings, labels = (*scores.values(), *metrics.values()), (row.label, entry.title)
        tasks = [
            FitTask.of(dataset, fitting, self._seed(dataset, repeat), scorings, labels)
            for dataset in used
            for fitting in self._swept(fittings[dataset.source.regression], dataset, allowance)
            for repeat in range(repeats)
        ]
        planned = PlannedMethod(
            label=row.label,
            uses_truth=entry.uses_truth,
            time_limit=limit,
            fits=[task.key for task in tasks],
            datasets=len(used),
            max_columns=entry.max_columns,
            min_rows=entry.min_rows,
            too_wide=len(offered) - len(used),
            repeats=repeats,
            entry=entry.title,
            point=row.point,
            scores={name: scoring.key for name, scoring in scores.items()},
            metrics={name: scoring.key for name, scoring in metrics.items()},
            **{k: getattr(row.method, k) for k in ("uses_solver", "searches", "ours", "external")},
        )
        return planned, tasks

    def _seed(self, dataset: DatasetTask, repeat: int) -> int:
        """The same for every method, so that a start is the very fit of its own row."""
        return seed_from(self._config.seed, dataset.source.name, *[repeat] * bool(repeat))

    def _is_within_limits(self, whole: Whole, entry: MethodEntry) -> bool:
        most, least = entry.max_columns, entry.min_rows
        if (most or least) and whole not in self._shapes:
            self._shapes[whole] = None
            with suppress(*_DRAW_FAULTS if whole.generator else ()):
                self._shapes[whole] = whole.source.shape()
        if (shape := self._shapes.get(whole)) is None:
            return True
        rows, columns = shape
        is_tall_enough = least is None or rows >= least.per_column * columns + least.plus
        return is_tall_enough and columns <= (most or columns)

    def _swept(self, fitting: Fitting, task: DatasetTask, allowance: Allowance) -> list[Fitting]:
        with suppress(*_DRAW_FAULTS if task.whole.generator else ()):
            if self._needs.sweeps:
                X, _ = task.cut_from(task.whole.load()).arguments()
                options, method = fitting.options, fitting.method
                tolerance = options.get("leverage_tolerance")
                return [
                    replace(fitting, options=options | {"coverage": len(X) - trimmed})
                    for trimmed in trim_counts(method, X, allowance.sweep_points, tolerance)
                ]
        return [fitting]

    def _allowance(self, inherited: Allowance, budgets: Mapping[Profile, Budget]) -> Allowance:
        budget = budgets.get(self._profile)
        if budget is None:
            return inherited
        datasets = inherited.datasets
        if "datasets" in budget.model_fields_set:
            datasets = None if budget.datasets == "all" else budget.datasets
        return Allowance(
            datasets,
            budget.time_limit or inherited.time_limit,
            budget.sweep_points or inherited.sweep_points,
            budget.repeats or inherited.repeats,
        )


# A draw that fails here fails again in a worker, which makes a row of it.
_DRAW_FAULTS = (Exception, SystemExit)
