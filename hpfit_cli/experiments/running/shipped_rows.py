"""Reusing the rows that come with hpfit, for a config that extends their table.

Those rows hold scores but neither coefficients nor keys, so a row is matched by what it says of
itself. A method's rows are reused only if today's code repeats a sample of them.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.config.truth_rules import OTHER_PLANE
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import FitTask, Fitting
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.stages.data import measuring_code
from hpfit_cli.experiments.running.verifying.pairing import Pair, sample_of
from hpfit_cli.experiments.running.verifying.refits import refitting
from hpfit_cli.experiments.running.workers import pool
from hpfit_cli.experiments.store.archive import SUFFIX, read_archive
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import (
    DatasetRecord,
    FitRecord,
    Record,
    ScoreRecord,
)
from hpfit_cli.experiments.store.scored_fits import ExperimentFits
from hpfit_cli.support.console import notice
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.resources import IS_CHECKOUT, SHIPPED_ROWS

_SECONDS_A_ROW = 0.3


class Match(NamedTuple):
    """A task, and what an archive has for it. `scores` are by today's metrics' keys."""

    task: FitTask
    fit: FitRecord
    dataset: DatasetRecord
    scores: dict[str, object]


def matches(experiment: Experiment, archived: ExperimentFits) -> Iterator[Match]:
    """The experiment's tasks that one of these rows answers, whatever the code."""
    answers = {}
    for group, (datasets, methods) in zip(archived.plan.groups, archived.groups, strict=True):
        for row, fits in zip(group.methods, methods, strict=True):
            for fit in (each.fit for each in fits):
                dataset = datasets[fit.dataset]
                said = (dataset.name, fit.method, fit.seed, *sorted(row.uses_truth), _text(fit))
                answers[said] = row, fit, dataset
    planned = {row.label: row for group in experiment.plan.groups for row in group.methods}
    for task in experiment.fits:
        source, fitting, wanted = task.dataset.source, task.fitting, planned[task.labels[0]]
        said = (source.name, fitting.method.name, task.seed, *sorted(wanted.uses_truth))
        is_whole = task.dataset.key == task.dataset.whole.key
        answer = answers.get((*said, _text(fitting)))
        if answer is None or getattr(source, "draws", "") != "authors" or not is_whole:
            continue
        row, fit, dataset = answer
        in_time = fit.status != "time_limit" and (fit.seconds or 0) < fitting.time_limit
        if in_time and wanted.scores.keys() <= row.scores.keys():
            names = wanted.scores.items() if fit.outcome == "fitted" else ()
            yield Match(task, fit, dataset, {key: fit.scores[name] for name, key in names})


def _text(each: FitRecord | Fitting) -> str:
    return json.dumps(each.options, sort_keys=True) if each.options else ""


def with_shipped_rows(
    experiment: Experiment, store: Store | None, redo: Redo
) -> tuple[Experiment, list[Record]]:
    """The experiment without the tasks that shipped rows answer, and those rows for the store."""
    paths = {name: SHIPPED_ROWS / f"{name}.{SUFFIX}" for name in experiment.file.bundled_bases()}
    table = next((name for name, path in paths.items() if path.is_file()), None)
    if table is None:
        return experiment, []
    name = experiment.plan.name
    if experiment.plan.metrics or experiment.needs.residuals:
        notice(f"{name}: the shipped rows of {table} cannot be scored anew, so they are not used.")
        return experiment, []
    stored = store.outcomes(task.key for task in experiment.fits) if store else {}
    refitted = {task.key for task in experiment.fits if redo.refit and redo.takes(task)}
    archived, unwanted = read_archive(paths[table])[table], refitted | stored.keys()
    offered = [*matches(experiment, archived)]
    found = [each for each in offered if each.task.key not in unwanted]
    labels = {each.task.labels[0] for each in found}
    tried = [each for each in offered if each.task.labels[0] in labels]
    verdicts = repeated(experiment, tried, _SECONDS_A_ROW)
    if changed := [label for label, holds in verdicts.items() if holds is False]:
        notice(f"{name}: the code behind {listed(changed)} has changed since the shipped rows.")
    # A release was checked against its rows. A checkout may have been edited since.
    edited = {m.task.labels[0] for m in tried if IS_CHECKOUT and m.fit.code != m.task.fitting.code}
    if unknown := [label for label, holds in verdicts.items() if holds is None and label in edited]:
        notice(
            f"{name}: the shipped rows of {listed(unknown)} cannot be checked on this processor, "
            "so they are not used. On an Intel one, set OPENBLAS_CORETYPE=Zen."
        )
    found = [each for each in found if each.task.labels[0] not in (*changed, *unknown)]
    experiment, records = answered(experiment, found, store)
    if count := sum(isinstance(each, FitRecord) for each in records):
        notice(f"{name}: {counted(count, 'fit')} come from the shipped rows of {table}.")
    return experiment, records


def repeated(
    experiment: Experiment, found: Sequence[Match], seconds: float
) -> dict[str, bool | None]:
    """By label, whether today's code repeats a sample of these. None if it cannot be told here."""
    planned = {row.label: row for group in experiment.plan.groups for row in group.methods}
    pairs = [
        Pair(label, fit, dataset, fit.scores, task, planned[label].scores)
        for task, fit, dataset, _ in found
        if (label := task.labels[0])
    ]
    with pool.LocalPool(1) as workers, refitting(experiment, workers, Versions()) as refits:
        verdicts = refits.allowing_for_rounding(refits.verdicts(sample_of(pairs, seconds)))
    return (
        {each.pair.row: None for each in verdicts}
        | {each.pair.row: True for each in verdicts if not each.left_out}
        | {each.pair.row: False for each in verdicts if each.differs}
    )


def answered(
    experiment: Experiment, found: Sequence[Match], store: Store | None
) -> tuple[Experiment, list[Record]]:
    """The experiment without those tasks, and their rows for the store, under keys of their own."""
    matched = {match.task for match in found}
    # Two rows of a table may share a fit, and then the archive must serve both.
    needed = {task.key for task in experiment.fits if task not in matched}
    keys: dict[str, str] = {}
    records: dict[str, Record] = {}
    scores: list[Record] = []
    for task, fit, dataset, values in (each for each in found if each.task.key not in needed):
        keys[task.key] = key = digest("shipped", task.key)
        records[key] = replace(
            fit,
            key=key,
            code=task.fitting.code,
            dataset=task.dataset.key,
            environment=fit.environment | {"shipped": True},
            scores={name: each for name, each in fit.scores.items() if name == OTHER_PLANE},
        )
        records[task.dataset.key] = replace(dataset, key=task.dataset.key, code=measuring_code())
        scores += [ScoreRecord(key, metric, value) for metric, value in values.items()]
    plan = experiment.plan.model_copy(deep=True)
    for group in plan.groups:
        group.methods[:] = [
            method.model_copy(
                update={
                    "fits": [keys.get(key, key) for key in method.fits],
                    "shipped": sum(key in keys for key in method.fits),
                }
            )
            for method in group.methods
        ]
    for key in store.datasets(records) if store else ():  # One that was measured here stays.
        del records[key]
    remaining = [task for task in experiment.fits if task.key not in keys]
    return replace(experiment, plan=plan, fits=remaining), [*records.values(), *scores]
