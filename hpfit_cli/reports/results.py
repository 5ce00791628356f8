"""An experiment's rows, from a store or an archive, arranged as its plan says."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from hpfit.answer import NO_DETAILS, Details
from hpfit_cli.experiments.config.vocabulary import PICKS
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import (
    BY_INLIERS,
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedMethod,
)
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, ScoredFit, stored_fits
from hpfit_cli.experiments.store.sharing import shareable

OURS = " (ours)"


@dataclass(frozen=True, slots=True)
class Trial:
    """One fit of one dataset. `values` are those of the config's metrics, in their order."""

    dataset: DatasetRecord
    fit: FitRecord
    values: tuple[float | None, ...] = ()
    repeat: int = 1

    @property
    def ratio(self) -> float | None:
        return self.ratio_of(self.fit.scores.get("lts_star"), self.dataset.bnd2)

    @property
    def inlier_ratio(self) -> float | None:
        """The squared error on the true inliers, over that of least squares on them alone."""
        return self.ratio_of(self.fit.scores.get("inlier_squares"), self.dataset.bnd2)

    @property
    def proved(self) -> bool:
        return self.fit.status == "optimal"

    @property
    def details(self) -> Details:
        """They are read only for a method that searches for a proof."""
        return Details.of(self.fit.details) if self.fit.details else NO_DETAILS

    def ratio_of(self, squares: float | None, reference: float | None) -> float | None:
        """One sum of squares over another: 1 if both are zero, and None if only one is."""
        return _over(squares, reference, self.dataset.zero)


@dataclass(frozen=True)
class MethodResults:
    """`gaps` has, for each metric, the fits that have no value for it, each with the reason."""

    planned: PlannedMethod
    trials: list[Trial]
    gaps: dict[str, list[tuple[Trial, str]]] = field(default_factory=dict)
    beside_papers: bool = True

    @property
    def label(self) -> str:
        return self.planned.label + OURS * (self.planned.ours and self.beside_papers)

    @property
    def name(self) -> str:
        """The method's own, which rows of other labels or options may share."""
        return self.trials[0].fit.method if self.trials else self.planned.label

    @cached_property
    def successes(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.fit.outcome == "fitted"]


@dataclass(frozen=True, eq=False)
class GroupResults:
    """`datasets` leaves out those that their generator failed to give."""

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


def _over(error: float | None, reference: float | None, zero: float = 0.0) -> float | None:
    """1 if both are zero, and None if only one is."""
    if error is None or reference is None:
        return None
    zeros = (error <= zero) + (reference <= zero)
    return None if zeros == 1 else 1.0 if zeros == 2 else error / reference


@dataclass(frozen=True)
class Results:
    """`whole` has every repeat, if these are the fits of one."""

    plan: Plan
    groups: list[GroupResults]
    whole: "Results | None" = None

    def trials(self) -> Iterator[tuple[GroupResults, MethodResults, Trial]]:
        return (
            (group, method, trial)
            for group in self.groups
            for method in group.methods
            for trial in method.trials
        )

    @property
    def repeats(self) -> int:
        methods = (method for group in self.groups for method in group.methods)
        return max((method.planned.repeats for method in methods), default=1)

    def at_repeat(self, repeat: int) -> "Results":
        """One fit a dataset. A method with fewer repeats starts again from its first."""

        def alone(method: MethodResults) -> MethodResults:
            own = (repeat - 1) % method.planned.repeats + 1
            return replace(method, trials=[each for each in method.trials if each.repeat == own])

        if self.repeats == 1:
            return self
        groups = [replace(group, methods=[*map(alone, group.methods)]) for group in self.groups]
        return Results(self.plan, groups, whole=self)

    def environments(self) -> list[dict[str, Any]]:
        methods = (method for group in self.groups for method in group.methods)
        objects = {id(t.fit.environment): t.fit.environment for m in methods for t in m.trials}
        return list({str(each): each for each in objects.values()}.values())


def load_results(store: Store, plan: Plan) -> Results:
    return results_of(stored_fits(store, plan))


def results_of(experiment: ExperimentFits) -> Results:
    experiment = shareable(experiment)
    plan, groups = experiment.plan, []
    for group, (datasets, rows) in zip(plan.groups, experiment.groups, strict=True):
        methods = [
            _method_results(method, fits, datasets, beside_papers=plan.report != "comparison")
            for method, fits in zip(group.methods, rows, strict=True)
        ]
        in_order = [datasets[key] for key in group.datasets if datasets[key].failure is None]
        groups.append(GroupResults(group.label, group.available, in_order, methods))
    return Results(plan, groups)


def _method_results(
    method: PlannedMethod,
    fits: list[ScoredFit],
    datasets: dict[str, DatasetRecord],
    beside_papers: bool,
) -> MethodResults:
    results = MethodResults(method, [], beside_papers=beside_papers)
    for place, fit, values, notes in fits:
        if PICKS[1] in method.uses_truth and BY_INLIERS in fit.scores:
            fit = replace(fit, objective=fit.scores[BY_INLIERS]["objective"])
        trial = Trial(datasets[fit.dataset], fit, values, place % method.repeats + 1)
        results.trials.append(trial)
        for name, value, note in zip(method.metrics, values, notes, strict=True):
            if value is None and fit.outcome == "fitted":
                results.gaps.setdefault(name, []).append((trial, note or "it is not yet scored"))
    return results
