"""Expanding a config, at a profile, into tasks."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hpfit.errors import InputError
from hpfit.methods import find_any, method_chain
from hpfit.methods.entry import Method
from hpfit.methods.running import checked_options
from hpfit.methods.sweep import trim_counts
from hpfit_cli.collections.downloads import UnavailableError
from hpfit_cli.collections.labelled import LabelledFile
from hpfit_cli.experiments.config import Budget
from hpfit_cli.experiments.config_files import ConfigFile
from hpfit_cli.experiments.profiles import DEFAULT_ALLOWANCES, Allowance, Profile
from hpfit_cli.experiments.records import (
    LOCATION_REPORTS,
    PICKS,
    Plan,
    PlannedGroup,
    PlannedMethod,
    TruthUse,
)
from hpfit_cli.experiments.solver_choice import Solver, settled_solver
from hpfit_cli.experiments.sources import sources_of
from hpfit_cli.experiments.tasks import DatasetTask, FitTask
from hpfit_cli.support.fingerprint import seed_from

# All are planned at once, and held in memory.
MOST_TASKS = 5_000_000


@dataclass(frozen=True)
class Experiment:
    plan: Plan
    datasets: list[DatasetTask]
    fits: list[FitTask]

    @property
    def inputs(self) -> list[Path]:
        """The user's own data files."""
        return [task.source.path for task in self.datasets if isinstance(task.source, LabelledFile)]


def plan_experiment(file: ConfigFile, profile: Profile, solver: Solver | None = None) -> Experiment:
    """`solver` overrides the config's."""
    config = file.config
    planner = _Planner(file, profile, solver or config.solver)
    groups = [planner.add_group(index) for index in range(len(config.data))]
    plan = Plan(
        name=file.name,
        title=config.title or file.name,
        report=config.report,
        profile=profile,
        seed=config.seed,
        notes=config.notes,
        published=file.published(),
        groups=groups,
        pairs=config.pairs,
        contests=config.contests,
    )
    return Experiment(plan, planner.datasets, planner.fits)


class _Planner:
    def __init__(self, file: ConfigFile, profile: Profile, solver: Solver) -> None:
        self._file, self._config, self._solver = file, file.config, solver
        self._profile = profile
        self.datasets: list[DatasetTask] = []
        self.fits: list[FitTask] = []

    def add_group(self, index: int) -> PlannedGroup:
        data = self._config.data[index].at(self._profile)
        shared = self._allowance(DEFAULT_ALLOWANCES[self._profile], self._config.profiles)
        shared = self._allowance(shared, data.profiles)
        allowances = [self._allowance(shared, entry.profiles) for entry in self._config.methods]
        with self._errors_at("data", index):
            sources = sources_of(self._file, data)
            wanted = max(len(sources[: each.datasets]) for each in allowances or [shared])
            offered = sum(min(len(sources), each.datasets or wanted) for each in allowances)
            if (tasks := len(self.datasets) + len(self.fits) + wanted + offered) > MOST_TASKS:
                raise InputError(
                    f"that makes {tasks:,} datasets and fits, and the limit is {MOST_TASKS:,}. "
                    "Split the experiment into several configs."
                )
            datasets = [DatasetTask(source) for source in sources[:wanted]]
            keys = [dataset.key for dataset in datasets]
            if allowances and sources[0].location and self._config.report not in LOCATION_REPORTS:
                raise InputError(f"these data are for {', '.join(LOCATION_REPORTS)} reports.")
        planned = [
            self._plan_method(each, index, datasets, allowance)
            for each, allowance in enumerate(allowances)
        ]

        # A dataset's fits stay together, so that a worker often has it loaded already.
        position = {dataset: number for number, dataset in enumerate(datasets)}
        fits = [task for _, tasks in planned for task in tasks]
        self.fits += sorted(fits, key=lambda task: position[task.dataset])
        self.datasets += datasets
        methods = [method for method, _ in planned]
        return PlannedGroup(
            label=data.title,
            available=len(sources),
            datasets=keys,
            methods=methods,
            authors_draws=self._config.draws_of(data) == "authors",
        )

    def _plan_method(
        self, index: int, data_index: int, datasets: list[DatasetTask], allowance: Allowance
    ) -> tuple[PlannedMethod, list[FitTask]]:
        entry = self._config.methods[index]
        for regression in {dataset.source.regression for dataset in datasets}:
            method, options = self._checked(index, data_index, regression)
        offered = datasets[: allowance.datasets]
        used = [
            dataset
            for dataset in offered
            if entry.max_columns is None or dataset.source.column_count() <= entry.max_columns
        ]
        # A regression has no response to pick, so it shares its row with configs that do not ask.
        in_regression: list[TruthUse] = [use for use in entry.uses_truth if use not in PICKS]
        in_general = [PICKS[0] if use in PICKS else use for use in entry.uses_truth]
        tasks = [
            FitTask(
                dataset,
                method,
                own_options,
                in_regression if dataset.source.regression else in_general,
                # The same for every method, so that a start is the very fit of its own row.
                seed_from(self._config.seed, dataset.source.name),
                allowance.time_limit,
                keeps_rows=self._config.report == "residuals",
            )
            for dataset in used
            for own_options in self._swept(method, options, dataset, allowance)
        ]
        planned = PlannedMethod(
            label=entry.title,
            uses_truth=entry.uses_truth,
            time_limit=allowance.time_limit,
            fits=[task.key for task in tasks],
            datasets=len(used),
            max_columns=entry.max_columns,
            too_wide=len(offered) - len(used),
            uses_solver=method.uses_solver,
            searches=method.searches,
            ours=method.ours,
            external=method.external,
        )
        return planned, tasks

    def _checked(
        self, index: int, data_index: int, regression: bool
    ) -> tuple[Method, dict[str, Any]]:
        entry, shared = self._config.methods[index], self._config.data[data_index].options
        with self._errors_at("methods", index, "method"):
            method = find_any(entry.method, regression)
            if self._config.report == "sweep":
                method.check_option_names(["coverage"], regression=True)
        options = shared | entry.options
        for name, value in options.items():
            owner = ("methods", index) if name in entry.options else ("data", data_index)
            with self._errors_at(*owner, "options", name):
                start = {"start": options.get("start")} if name == "start_options" else {}
                checked_options(method, {name: value} | start, regression)
        with self._errors_at("methods", index, "uses_truth"):
            if set(PICKS) & set(entry.uses_truth) and not method.each_response:
                raise InputError(f"'{method.name}' does not try each column as the response.")
            if entry.coverage_rule:
                method.check_option_names(["coverage"], regression)
        return method, self._with_solver(method, options, regression)

    def _with_solver(
        self, method: Method, options: dict[str, Any], regression: bool
    ) -> dict[str, Any]:
        """Names the solver in full, so that no task picks its own."""
        if method.uses_solver:
            return options | {"solver": settled_solver(options.get("solver") or self._solver)}
        chain = method_chain(method, options, regression)
        if not any(each.uses_solver for each in chain):
            return options
        own = self._with_solver(chain[1], options.get("start_options") or {}, regression)
        return options | {"start_options": own}

    def _swept(
        self, method: Method, options: dict[str, Any], dataset: DatasetTask, allowance: Allowance
    ) -> list[dict[str, Any]]:
        if self._config.report != "sweep":
            return [options]
        X, _ = dataset.source.load().arguments()
        counts = trim_counts(method, X, allowance.sweep_points, options.get("leverage_tolerance"))
        return [options | {"coverage": len(X) - trimmed} for trimmed in counts]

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
        )

    @contextmanager
    def _errors_at(self, *location: str | int) -> Iterator[None]:
        try:
            yield
        except UnavailableError:
            raise
        except InputError as error:
            raise InputError(f"{self._file.place(location)}: {error}") from None
