"""An experiment's fits with their scores: what a report reads, from a store or from an archive."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hpfit_cli.experiments.store import upgrades
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord, Plan, PlannedMethod, Reads
from hpfit_cli.support.read_names import without_place


class ScoredFit(NamedTuple):
    """Attributes:
    place: Among the planned fits of its method.
    fit: Its `scores` have the papers' measures, by name. One from an archive has no `key`.
    values, notes: For each of the config's metrics, the value, and why there is none.
    """

    place: int
    fit: FitRecord
    values: tuple[float | None, ...]
    notes: tuple[str | None, ...]


class GroupFits(NamedTuple):
    """`methods` has a list for each of the plan's, without the fits that are not yet scored."""

    datasets: dict[str, DatasetRecord]
    methods: list[list[ScoredFit]]


class ExperimentFits(NamedTuple):
    """`reads` has what each of the user's plug-ins read, by its identity."""

    plan: Plan
    groups: list[GroupFits]
    reads: Mapping[str, Reads]


def stored_fits(store: Store, plan: Plan) -> ExperimentFits:
    groups = [
        GroupFits(
            store.datasets(group.datasets, checksums=False),
            [list(_scored(store, method)) for method in group.methods],
        )
        for group in plan.groups
    ]
    reads = {
        identity: {without_place(name): each for name, each in sorted(versions[version].items())}
        for identity, versions in sorted(store.reads().items())
        for version in plan.versions
        if version in versions
    }
    return ExperimentFits(plan, groups, reads)


def _scored(store: Store, method: PlannedMethod) -> Iterator[ScoredFit]:
    fits, metrics = store.fits(method.fits, details=method.proves), [*method.metrics.values()]
    scores = store.scores(fits, [*method.scores.values()], metrics)
    notes = store.notes(key for key, (_, values) in scores.items() if None in values)
    blanks = len(metrics) * (None,)
    for place, key in enumerate(method.fits):
        if (fit := fits.get(key)) is None:
            continue
        measures, values = scores.get(key, (None, blanks))
        if upgrades.holds_own_measures(method):
            fit = upgrades.with_own_measures(fit, method)
        elif measures is not None:
            fit.scores.update(zip(method.scores, measures, strict=True))
        elif fit.outcome == "fitted":  # The run was stopped before it was scored.
            continue
        reasons = tuple(notes.get((key, each)) for each in metrics) if None in values else blanks
        yield ScoredFit(place, fit, values, reasons)
