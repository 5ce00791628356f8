"""An experiment's rows, read from the store and arranged as its plan says."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from hpfit_cli.experiments.records import (
    BY_INLIERS,
    PICKS,
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedMethod,
)
from hpfit_cli.experiments.store import Store

OURS = " (ours)"


@dataclass(frozen=True)
class Trial:
    """One method on one dataset."""

    dataset: DatasetRecord
    fit: FitRecord

    @property
    def ratio(self) -> float | None:
        return self.ratio_of(self.fit.scores["lts_star"], self.dataset.bnd2)

    @property
    def inlier_ratio(self) -> float | None:
        """The squared error on the true inliers, over that of least squares on them alone."""
        squares = self.fit.scores.get("inlier_squares")
        return None if squares is None else self.ratio_of(squares, self.dataset.bnd2)

    @property
    def proved(self) -> bool:
        return self.fit.status == "optimal"

    @property
    def search(self) -> dict[str, Any]:
        """What a search reported: its solver, nodes, gap and trace."""
        return self.fit.details or {}

    def ratio_of(self, squares: float, reference: float) -> float | None:
        """One sum of squares over another: 1 if both are zero, and None if only one is."""
        zeros = (squares <= self.dataset.zero) + (reference <= self.dataset.zero)
        return None if zeros == 1 else 1.0 if zeros == 2 else squares / reference


@dataclass(frozen=True)
class MethodResults:
    planned: PlannedMethod
    trials: list[Trial]

    @property
    def label(self) -> str:
        return self.planned.label + OURS * self.planned.ours

    @cached_property
    def successes(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.fit.outcome == "fitted"]


@dataclass(frozen=True)
class GroupResults:
    label: str
    available: int
    datasets: list[DatasetRecord]
    methods: list[MethodResults]

    def fitted_by(self, label: str) -> list[Trial]:
        return [t for each in self.methods if each.planned.label == label for t in each.successes]

    def gamma_ratio(self, trial: Trial) -> float | None:
        """R^best: γ over the least of the papers' methods; 1 if both are zero, None if one is."""
        return _over(trial.fit.scores["gamma"], self._least_gammas.get(trial.dataset.key))

    def optimum_ratio(self, trial: Trial) -> float | None:
        """The same over the least possible γ, where that is proved."""
        return _over(trial.fit.scores["gamma"], self.optimal_gammas.get(trial.dataset.key))

    @cached_property
    def optimal_gammas(self) -> dict[str, float]:
        trials = (trial for method in self.methods for trial in method.successes)
        return {
            trial.dataset.key: trial.fit.scores["gamma"]
            for trial in trials
            if trial.fit.method == "exact-lqs" and trial.proved
        }

    @cached_property
    def _least_gammas(self) -> dict[str, float]:
        least: dict[str, float] = {}
        methods = [method for method in self.methods if method.planned.from_a_paper] or self.methods
        for trial in (trial for method in methods for trial in method.successes):
            if (gamma := trial.fit.scores["gamma"]) is not None:
                least[trial.dataset.key] = min(gamma, least.get(trial.dataset.key, gamma))
        return least

    def short_names(self) -> dict[str, str]:
        """By key, each dataset's name without the group's; numbered where names repeat."""
        names = [dataset.name.removeprefix(f"{self.label}_") for dataset in self.datasets]
        if len(set(names)) < len(names):
            names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
        return {dataset.key: name for dataset, name in zip(self.datasets, names, strict=True)}


def _over(gamma: float | None, least: float | None) -> float | None:
    if gamma is None or least is None or bool(gamma) != bool(least):
        return None
    return gamma / least if least else 1.0


@dataclass(frozen=True)
class Results:
    plan: Plan
    groups: list[GroupResults]

    def trials(self) -> list[tuple[GroupResults, MethodResults, Trial]]:
        return [
            (group, method, trial)
            for group in self.groups
            for method in group.methods
            for trial in method.trials
        ]

    def environments(self) -> list[dict[str, Any]]:
        distinct = {
            str(trial.fit.environment): trial.fit.environment for *_, trial in self.trials()
        }
        return list(distinct.values())


def load_results(store: Store, plan: Plan) -> Results:
    groups = []
    for group in plan.groups:
        datasets = store.datasets(group.datasets)
        methods = []
        for method in group.methods:
            fits = store.fits(method.fits, details=method.proves)
            stored = [fits[key] for key in method.fits if key in fits]
            if PICKS[1] in method.uses_truth:
                stored = [replace(fit, **fit.scores.get(BY_INLIERS, {})) for fit in stored]
            methods.append(MethodResults(method, [Trial(datasets[f.dataset], f) for f in stored]))
        in_order = [datasets[key] for key in group.datasets]
        groups.append(GroupResults(group.label, group.available, in_order, methods))
    return Results(plan, groups)
