"""Bringing a store up to date with experiments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.planning.work_left import Redo, Work, pending_work
from hpfit_cli.experiments.running.dataset_refresh import measured
from hpfit_cli.experiments.running.stages.jobs import FitJob, fit_and_score
from hpfit_cli.experiments.running.watch import Watch
from hpfit_cli.experiments.running.workers.dispatch import Dispatch, Ended
from hpfit_cli.experiments.running.workers.pool import Pool
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import FitRecord, Record, ScoreRecord
from hpfit_cli.support.progress import progress_bar

# How many stored fits are read at a time, to be scored.
_READ_AHEAD = 200


def _by_owner(work: dict[str, Work], experiments: Sequence[Experiment]) -> dict[str, Work]:
    """In each experiment a user's method has its fits together, since it has its own processes."""
    ordered: dict[str, Work] = {}
    for experiment in experiments:
        keys = defaultdict[str, list[str]](list)
        for task in experiment.fits:
            keys[task.fitting.owner].append(task.key)
        ordered.update((key, work[key]) for key in chain(*keys.values()) if key in work)
    return ordered


class Runner:
    """The experiments' fits form one queue, so no worker waits for an experiment's last fits."""

    def __init__(
        self,
        experiments: Sequence[Experiment],
        store: Store,
        pool: Pool,
        redo: Redo,
        versions: Versions | None = None,
    ) -> None:
        """Datasets go first, so that a file that cannot be read stops the run before any fit."""
        versions = versions or Versions()
        self._store, self._watch = store, Watch(versions)
        pool.begin(versions.reads)
        pool.send(versions.files())
        self._datasets = measured(experiments, store, pool, self._watch, redo)
        self.work = pending_work(experiments, store, redo)
        self._queued = _by_owner(self._with_data(), experiments)
        self._watch.expect({each for work in self._queued.values() for each in work.plug_ins})
        # For each fit, how many of its jobs have not ended.
        self._open = dict.fromkeys(self._queued, 1)
        self._dispatch = Dispatch(
            pool, self._watch.hear, fit_and_score, self._jobs(), len(self._queued)
        )
        self._ended = iter(self._dispatch)

    def complete(self, experiment: Experiment) -> None:
        """Other experiments' rows are stored on the way."""
        self._store.save_plan(experiment.plan)
        self._store.add(self._watch.checked())  # Even with no work, for this run's own output.
        awaited = self._open.keys() & {task.key for task in experiment.fits}
        stage = "fits" if any(self._queued[key].needs_fit for key in awaited) else "scores"
        with progress_bar(f"{experiment.plan.name}, {stage}", len(awaited)) as bar:
            while awaited:
                ended = next(self._ended)
                records = [record for each in ended for record in self._records(each)]
                self._store.add([*self._watch.checked(), *records])
                closed = awaited & {
                    job.task.key for job, *_ in ended if job.task.key not in self._open
                }
                awaited -= closed
                bar.update(len(closed))

    def _with_data(self) -> dict[str, Work]:
        """The rest of the work has failed with its generator."""
        rows, queued = [], {}
        for key, work in self.work.items():
            if (dataset := self._datasets[work.task.dataset.key]).failure is None:
                queued[key] = work
            else:
                details = {"traceback": dataset.traceback}
                rows.append(work.task.record("failed", reason=dataset.failure, details=details))
        if rows:
            self._store.add(rows)
        return queued

    def _jobs(self) -> Iterator[FitJob]:
        remaining = iter(self._queued.values())
        while some := list[Work](islice(remaining, _READ_AHEAD)):
            keys = [each.task.key for each in some if not each.needs_fit]
            stored = self._store.fits(keys, whole=True)
            for task, scorings, _ in some:
                checksum = self._datasets[task.dataset.key].checksum
                yield FitJob(task, scorings, checksum, stored.get(task.key))

    def _records(self, ended: Ended[FitJob]) -> list[Record]:
        """If scoring died, each metric is tried alone, to find the one to blame."""
        job, parts, death = ended
        key, records = job.task.key, [record for part in parts for record in part]
        if death is not None:
            fit = records[0] if records and isinstance(records[0], FitRecord) else job.stored
            if fit is None:
                records.append(job.task.record(death.outcome, reason=death.reason))
            elif fit.outcome == "fitted" and len(job.scorings) == 1:
                records.append(ScoreRecord(key, job.scorings[0].key, note=death.reason))
            elif fit.outcome == "fitted":
                self._dispatch.add([replace(job, scorings=(s,), stored=fit) for s in job.scorings])
                self._open[key] += len(job.scorings)
        self._open[key] -= 1
        if not self._open[key]:
            del self._open[key]
        return records
