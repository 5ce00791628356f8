"""Reusing the rows that come with hpfit, for a config that extends their table.

Those rows hold scores but neither coefficients nor keys, so a row is matched by what it says of
itself. `vouched.json` says whether some code is known to give it still. Other code must repeat the
row's samples.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from hpfit.core.wording import counted, listed
from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import DatasetTask, FitTask, Fitting, Whole
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.stages.data import measuring_code
from hpfit_cli.experiments.store.archive import SUFFIX, read_archive
from hpfit_cli.experiments.store.archive_layout import Rows
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import (
    DatasetRecord,
    FitRecord,
    PlannedMethod,
    Record,
    ScoreRecord,
)
from hpfit_cli.support.console import notice
from hpfit_cli.support.fingerprint import Stamp, digest, stamp
from hpfit_cli.support.resources import SHIPPED_ROWS

VOUCHED = SHIPPED_ROWS / "vouched.json"


class Match(NamedTuple):
    """A task, and what an archive's `row` has for it. `scores` are by today's metrics' keys."""

    task: FitTask
    row: PlannedMethod
    fit: FitRecord
    dataset: DatasetRecord
    scores: dict[str, object]


def code_behind(task: FitTask) -> str:
    """That of all three stages."""
    source = task.dataset.source
    assert isinstance(source, Generated)
    metrics = sorted({each.metric.code.digest for each in task.scorings})
    return digest(source.code, task.fitting.code, metrics)


def archived(path: Path) -> Rows:
    return _archived(path, stamp(path))


@lru_cache(maxsize=1)
def _archived(path: Path, _: Stamp) -> Rows:
    return read_archive(path)


def matches(experiment: Experiment, rows: Rows) -> Iterator[Match]:
    """The experiment's tasks that one of these rows answers, whatever the code."""
    answers = {
        (rows.datasets[f.dataset].name, f.method, f.seed, *sorted(row.uses_truth), _text(f)): (
            row,
            f,
        )
        for group in rows.plan.groups
        for row in group.methods
        for f in map(rows.fits.__getitem__, row.fits)
    }
    planned = {row.label: row for group in experiment.plan.groups for row in group.methods}
    for task in experiment.fits:
        dataset, fitting, wanted = task.dataset, task.fitting, planned[task.labels[0]]
        if getattr(dataset.source, "draws", "") != "authors" or dataset.key != dataset.whole.key:
            continue
        said = (dataset.source.name, fitting.method.name, task.seed, *sorted(wanted.uses_truth))
        row, fit = answers.get((*said, _text(fitting)), (None, None))
        if row is None or fit is None or not wanted.scores.keys() <= row.scores.keys():
            continue
        if fit.status != "time_limit" and (fit.seconds or 0) < fitting.time_limit:
            names = wanted.scores.items() if fit.outcome == "fitted" else ()
            scores = {key: rows.scores[fit.key, row.scores[name]].value for name, key in names}
            yield Match(task, row, fit, rows.datasets[fit.dataset], scores)


def _text(each: FitRecord | Fitting) -> str:
    return json.dumps(each.options, sort_keys=True) if each.options else ""


def with_shipped_rows(
    experiment: Experiment, store: Store | None, redo: Redo
) -> tuple[Experiment, list[Record]]:
    """The experiment without the tasks that shipped rows answer, and those rows for the store."""
    vouched = json.loads(VOUCHED.read_text("utf-8")) if VOUCHED.is_file() else {}
    table = next((name for name in experiment.file.bundled_bases() if name in vouched), None)
    if table is None:
        return experiment, []
    name = experiment.plan.name
    if experiment.plan.metrics or experiment.needs.residuals:
        notice(f"{name}: the shipped rows of {table} cannot be scored anew, so they are not used.")
        return experiment, []
    stored = store.outcomes(task.key for task in experiment.fits) if store else {}
    refitted = {task.key for task in experiment.fits if redo.refit and redo.takes(task)}
    rows, unwanted = archived(SHIPPED_ROWS / f"{table}.{SUFFIX}"), refitted | stored.keys()
    found = [each for each in matches(experiment, rows) if each.task.key not in unwanted]
    holds = {
        code: verdict for verdicts in vouched[table].values() for code, verdict in verdicts.items()
    }
    changed = set()
    for match in {each.task.fitting: each for each in found}.values():
        verdict = holds.get(code_behind(match.task))
        if not (_repeats_samples(match, rows) if verdict is None else verdict):
            changed.add(match.task.fitting)
    if changed:
        methods = listed(sorted({each.method.name for each in changed}))
        notice(f"{name}: the code behind {methods} has changed since the shipped rows of {table}.")
    found = [each for each in found if each.task.fitting not in changed]
    experiment, records = answered(experiment, found, store)
    if count := sum(isinstance(each, FitRecord) for each in records):
        notice(f"{name}: {counted(count, 'fit')} come from the shipped rows of {table}.")
    return experiment, records


def _repeats_samples(match: Match, rows: Rows) -> bool:
    from hpfit_cli.experiments.running import spot_checks as samples

    [group], source = rows.plan.groups, match.task.dataset.source
    assert isinstance(source, Generated)
    parts = samples.read_record(VOUCHED.with_name(samples.RECORD_NAME)).get(rows.plan.name, {})
    data, row = (parts.get(samples.part_name(group.label, at)) for at in (None, match.row.label))
    if not (data and row and row.samples):
        return False

    def dataset(index: int | None) -> DatasetTask:
        return DatasetTask(Whole(replace(source, index=index or 0)))

    def task(place: int | None) -> FitTask:
        fit = rows.fits[match.row.fits[place or 0]]
        return replace(
            match.task, dataset=dataset(group.datasets.index(fit.dataset)), seed=fit.seed
        )

    return all(
        samples.is_same(samples.data_sample(dataset(index)), then) for index, then in data.samples
    ) and all(samples.still_gives(task(at), at is None, then) for at, then in row.samples)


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
    for task, _, fit, dataset, values in (each for each in found if each.task.key not in needed):
        keys[task.key] = key = digest("shipped", task.key)
        records[key] = replace(
            fit, key=key, dataset=task.dataset.key, environment=fit.environment | {"shipped": True}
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
