"""Bringing a store up to date with experiments."""

from collections.abc import Iterator, Sequence

from hpfit_cli.experiments.execution import worker
from hpfit_cli.experiments.execution.pool import Death, Pool
from hpfit_cli.experiments.planning import Experiment
from hpfit_cli.experiments.records import FAILURES
from hpfit_cli.experiments.store import Store
from hpfit_cli.experiments.tasks import DatasetTask, FitTask
from hpfit_cli.support.progress import progress

# Seconds that the pool's backstop allows for starting, loading and compiling.
SETUP_ALLOWANCE = 600


def settled_fits(store: Store, retry_failed: bool) -> set[str]:
    """The keys of the fits that need no run."""
    outcomes = store.outcomes().items()
    return {key for key, outcome in outcomes if not (retry_failed and outcome in FAILURES)}


def pending_fits(experiment: Experiment, settled: set[str]) -> list[FitTask]:
    return list({task.key: task for task in experiment.fits if task.key not in settled}.values())


class Runner:
    """The experiments' fits form one queue, so no worker waits for an experiment's last fits."""

    def __init__(
        self, experiments: Sequence[Experiment], settled: set[str], store: Store, pool: Pool
    ) -> None:
        """Datasets go first, so that a file that cannot be read stops the run before any fit."""
        self._store = store
        self._measure([task for each in experiments for task in each.datasets], pool)
        fits = {task.key: task for each in experiments for task in pending_fits(each, settled)}
        self._unfinished = set(fits)
        self._rows = pool.run(
            worker.fit_and_score, fits.values(), lambda task: task.kill_after + SETUP_ALLOWANCE
        )

    def complete(self, experiment: Experiment) -> None:
        self._store.save_plan(experiment.plan)
        own = self._unfinished & {task.key for task in experiment.fits}
        for _ in progress(self._finishing(own), f"{experiment.plan.name}, fits", len(own)):
            pass

    def _measure(self, tasks: list[DatasetTask], pool: Pool) -> None:
        known = self._store.dataset_keys()
        datasets = {task.key: task for task in tasks if task.key not in known}
        measured = pool.run(worker.measure, datasets.values(), lambda _: SETUP_ALLOWANCE)
        for task, measures in progress(measured, "datasets", len(datasets)):
            if isinstance(measures, Death):
                raise OSError(f"Could not load dataset '{task.source.name}': {measures.reason}.")
            self._store.add(measures)

    def _finishing(self, keys: set[str]) -> Iterator[str]:
        """Yields each of these keys once its row is stored. Others' rows are stored on the way."""
        while keys:
            task, row = next(self._rows)
            if isinstance(row, Death):
                row = task.record(row.outcome, reason=row.reason)
            self._store.add(row)
            self._unfinished.remove(task.key)
            if task.key in keys:
                keys.remove(task.key)
                yield task.key
