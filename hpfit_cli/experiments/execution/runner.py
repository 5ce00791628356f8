"""Bringing a store up to date with an experiment."""

from hpfit_cli.experiments.execution import worker
from hpfit_cli.experiments.execution.pool import Death, Pool
from hpfit_cli.experiments.planning import Experiment
from hpfit_cli.experiments.records import FAILURES
from hpfit_cli.experiments.store import Store
from hpfit_cli.experiments.tasks import FitTask
from hpfit_cli.support.progress import progress

# Seconds that the pool's backstop allows for starting, loading and compiling.
SETUP_ALLOWANCE = 600


def settled_fits(store: Store, retry_failed: bool) -> set[str]:
    """The keys of the fits that need no run."""
    outcomes = store.outcomes().items()
    return {key for key, outcome in outcomes if not (retry_failed and outcome in FAILURES)}


def pending_fits(experiment: Experiment, settled: set[str]) -> list[FitTask]:
    return list({task.key: task for task in experiment.fits if task.key not in settled}.values())


def run_experiment(experiment: Experiment, fits: list[FitTask], store: Store, pool: Pool) -> None:
    """Datasets go first, so that a file that cannot be read stops the run before any fit."""
    name = experiment.plan.name
    known = store.dataset_keys()
    datasets = {task.key: task for task in experiment.datasets if task.key not in known}
    measured = pool.run(worker.measure, datasets.values(), lambda _: SETUP_ALLOWANCE)
    for dataset, measures in progress(measured, f"{name}, datasets", len(datasets)):
        if isinstance(measures, Death):
            raise OSError(f"Could not load dataset '{dataset.source.name}': {measures.reason}.")
        store.add(measures)
    store.save_plan(experiment.plan)

    fitted = pool.run(worker.fit_and_score, fits, lambda task: task.kill_after + SETUP_ALLOWANCE)
    for task, row in progress(fitted, f"{name}, fits", len(fits)):
        store.add(task.record(row.outcome, reason=row.reason) if isinstance(row, Death) else row)
