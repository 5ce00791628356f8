"""Reusing the rows that come with hpfit, for a config that extends their table.

Those rows hold scores but no coefficients, and their keys are from an earlier release. So a row is
matched by what it says of itself. `vouched.json` has the code that is known to give it still.
"""

import json
from collections.abc import Iterator
from dataclasses import replace

from hpfit.core.wording import counted, listed
from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.archive import SUFFIX, opened_archive
from hpfit_cli.experiments.pending import Redo
from hpfit_cli.experiments.planning import Experiment
from hpfit_cli.experiments.records import DatasetRecord, FitRecord, Record
from hpfit_cli.experiments.stages.data import measuring_code
from hpfit_cli.experiments.store import Store
from hpfit_cli.experiments.tasks import FitTask
from hpfit_cli.support.console import notice
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.resources import SHIPPED_ROWS

VOUCHED = SHIPPED_ROWS / "vouched.json"
Match = tuple[FitTask, FitRecord, DatasetRecord]


def code_behind(task: FitTask) -> str:
    """That of all three stages."""
    source = task.dataset.source
    assert isinstance(source, Generated)
    metrics = sorted({each.metric.code.digest for each in task.scorings})
    return digest(source.code, task.fitting.code, metrics)


def matches(experiment: Experiment, table: str) -> Iterator[Match]:
    """The experiment's tasks that one of the table's shipped rows answers, whatever the code."""
    with opened_archive(SHIPPED_ROWS / f"{table}.{SUFFIX}") as store:
        [group] = store.plans()[0].groups
        datasets = store.datasets(group.datasets)
        fits = store.fits({key for method in group.methods for key in method.fits})
    rows = {
        digest(datasets[f.dataset].name, f.method, f.options, sorted(f.uses_truth), f.seed): f
        for f in fits.values()
    }
    for task in experiment.fits:
        dataset, fitting = task.dataset, task.fitting
        if getattr(dataset.source, "draws", "") != "authors" or dataset.key != dataset.whole.key:
            continue
        method, uses = fitting.method.name, sorted(fitting.uses_truth)
        row = rows.get(digest(dataset.source.name, method, fitting.options, uses, task.seed))
        if row and row.status != "time_limit" and (row.seconds or 0) < fitting.time_limit:
            yield task, row, datasets[row.dataset]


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
    found = [each for each in matches(experiment, table) if each[0].key not in stored]
    found = [each for each in found if each[0].key not in refitted]
    codes = {task.fitting: task for task, *_ in found}
    holds = {
        code: verdict for verdicts in vouched[table].values() for code, verdict in verdicts.items()
    }
    changed = {each for each, task in codes.items() if not holds.get(code_behind(task))}
    if changed:
        methods = listed(sorted({each.method.name for each in changed}))
        notice(f"{name}: the code behind {methods} has changed since the shipped rows of {table}.")
    keys: dict[str, str] = {}
    records: dict[str, Record] = {}
    for task, row, dataset in (each for each in found if each[0].fitting not in changed):
        keys[task.key] = key = digest("shipped", task.key)
        records[key] = replace(
            row, key=key, dataset=task.dataset.key, environment=row.environment | {"shipped": True}
        )
        records[task.dataset.key] = replace(dataset, key=task.dataset.key, code=measuring_code())
    if keys:
        notice(f"{name}: {counted(len(keys), 'fit')} come from the shipped rows of {table}.")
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
    return replace(experiment, plan=plan, fits=remaining), list(records.values())
