"""Bringing the store's datasets up to date, and noticing those that changed behind their keys."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from hpfit.errors import InputError
from hpfit_cli.collections.checksum import agree
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.suitability import check_datasets
from hpfit_cli.experiments.planning.tasks import DatasetTask
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.stages.data import (
    MeasureJob,
    measure,
    measuring_code,
    redrawn_differently,
)
from hpfit_cli.experiments.running.watch import Watch
from hpfit_cli.experiments.running.workers.dispatch import Dispatch
from hpfit_cli.experiments.running.workers.pool import Pool
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.progress import progress_bar

# Of a generator's first draws, each run makes so many again, whether or not it has work to do.
MOST_REDRAWN = 50


def measured(
    experiments: Sequence[Experiment], store: Store, pool: Pool, watch: Watch, redo: Redo
) -> dict[str, DatasetRecord]:
    """Every dataset's record, by its key."""
    known = store.datasets({task.key for each in experiments for task in each.datasets})
    code, jobs = measuring_code(), dict[str, MeasureJob]()
    for experiment in experiments:
        for group in experiment.groups:
            sampled = _sampled(group)
            for task in group:
                record = known.get(task.key)
                again = task.is_repeatable and (redo.refit or task in sampled)
                if not record or record.code != code or (redo.failed if record.failure else again):
                    jobs[task.key] = MeasureJob(task, code, experiment.needs.labels)
    new = sum(key not in known for key in jobs)
    with progress_bar("datasets", len(jobs) if new else 0) as bar:
        for ended in Dispatch(pool, watch.hear, measure, jobs.values(), len(jobs)):
            records, changed, news = [], [], watch.checked()
            for job, parts, death in ended:
                if death is not None and job.whole.generator is None:
                    raise OSError(f"Could not load '{job.task.source.name}': {death.reason}.")
                cause = death and f"the generator gave no dataset: {death.reason}"
                records.append(record := parts[0] if parts else job.record(failure=cause))
                if _differs(before := known.get(record.key), record):
                    if not (redo.refit or (before and before.failure)):
                        raise redrawn_differently(job.task)
                    changed.append(record.key)
            if changed:
                store.drop_fits_of(changed)
            records = [record for record in records if record != known.get(record.key)]
            if records or news:
                store.add([*news, *records])
            known |= {record.key: record for record in records}
            bar.update(len(ended))
    for experiment in experiments:
        for index, group in enumerate(experiment.groups):
            with experiment.file.errors_at("data", index):
                check_datasets(experiment.plan, experiment.needs, (known[t.key] for t in group))
                _require_different_draws(group, known)
    return known


def _require_different_draws(
    group: Sequence[DatasetTask], known: Mapping[str, DatasetRecord]
) -> None:
    """Copies of one dataset would pass for independent evidence, in every error and test."""
    if (generator := group[0].whole.generator) is None or generator.folder is None:
        return
    by_point = defaultdict[str, list[DatasetTask]](list)
    for task in (task for task in group if known[task.key].checksum):
        by_point[digest(task.parameters, task.fold and task.fold.number)].append(task)
    for tasks in by_point.values():
        first, *others = (known[task.key].checksum or () for task in tasks)
        if others and all(agree(first, other) for other in others):
            point = ", ".join(f"{name} = {each}" for name, each in tasks[0].parameters.items())
            raise InputError(
                f"all {len(tasks)} draws of '{generator.reference}'{f' at {point}' * bool(point)} "
                "are identical. A generator must take its random numbers from `rng`, and not from "
                "a seed of its own. For fixed data, give `datasets: 1`."
            )


def _sampled(group: Sequence[DatasetTask]) -> set[DatasetTask]:
    """A built-in generator has nothing hidden but its libraries, so one draw speaks for it."""
    generator = group[0].whole.generator
    if generator is None or generator.folder is None:
        return {group[0]}
    firsts = [task for task in group if getattr(task.source, "index", 0) == 0]
    return {*firsts[:: -(-len(firsts) // MOST_REDRAWN)], group[-1]}


def _differs(before: DatasetRecord | None, now: DatasetRecord) -> bool:
    if before is None or bool(before.failure) != bool(now.failure):
        return before is not None
    return bool(before.checksum and now.checksum and not agree(before.checksum, now.checksum))
