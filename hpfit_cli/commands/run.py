from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.commands.report import check_outputs, finish_report, keep_rows, show_report
from hpfit_cli.experiments.config.profiles import DEFAULT_PROFILE, PROFILES, Profile, usual_folder
from hpfit_cli.experiments.config.solver_choice import SOLVERS, Solver
from hpfit_cli.support.console import duration, notice, raise_last

if TYPE_CHECKING:
    from hpfit_cli.experiments.planning.expansion import Experiment
    from hpfit_cli.experiments.planning.versions import Versions
    from hpfit_cli.experiments.planning.work_left import Redo, Work
    from hpfit_cli.experiments.running.workers.pool import Pool
    from hpfit_cli.experiments.store.database import Store
    from hpfit_cli.reports.building import Built


@click.command()
@click.argument("configs", nargs=-1, required=True)
@click.option(
    "--profile",
    type=click.Choice(PROFILES),
    default=DEFAULT_PROFILE,
    show_default=True,
    help="How many datasets, and how long a fit may take.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the stored fits and tables.  [default: results, or results/PROFILE]",
)
@click.option("--jobs", type=click.IntRange(min=1), help="Worker processes.  [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this dask scheduler.")
@click.option(
    "--solver",
    type=click.Choice(SOLVERS),
    help="For mixed-integer methods.  [default: Gurobi with a full licence, else SCIP]",
)
@click.option("--dry-run", is_flag=True, help="Only count the tasks and their worst-case time.")
@click.option("--retry-failed", is_flag=True, help="Run again what timed out, crashed or failed.")
@click.option(
    "--method",
    "labels",
    multiple=True,
    metavar="LABEL",
    help="Run only this method. The table shows the others as far as they are stored.",
)
@click.option("--refit", is_flag=True, help="Fit again what is stored already.")
def run(
    configs: tuple[str, ...],
    profile: Profile,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    solver: Solver | None,
    dry_run: bool,
    retry_failed: bool,
    labels: tuple[str, ...],
    refit: bool,
) -> None:
    """Run experiments and write their tables. Run it again to resume.

    Each of CONFIGS is a YAML file, a bundled config such as table07, or `all`, which stands for
    the papers' tables and also writes the report. A failed fit becomes a note under its table, and
    the exit code stays 0.
    """
    from hpfit.errors import InputError
    from hpfit_cli.collections.downloads import UnavailableError
    from hpfit_cli.experiments.config.loading import load_configs
    from hpfit_cli.experiments.planning.expansion import plan_experiment
    from hpfit_cli.experiments.planning.naming import named_apart
    from hpfit_cli.experiments.planning.versions import Versions
    from hpfit_cli.experiments.planning.work_left import Redo
    from hpfit_cli.experiments.running.workers.cluster import ClusterPool
    from hpfit_cli.experiments.running.workers.pool import LocalPool
    from hpfit_cli.experiments.store.database import STORE_NAME, Store
    from hpfit_cli.experiments.store.environment import available_cores

    if scheduler is not None and jobs is not None:
        raise click.UsageError("--jobs is for the local pool. A scheduler has its own workers.")
    out = out or usual_folder(profile)
    experiments, skipped = [], []
    with Store(out) if (out / STORE_NAME).exists() else nullcontext() as existing:
        versions = Versions(existing.reads() if existing else None)
        stored = existing.plans() if existing else []
    for file in load_configs(list(configs)):
        try:
            experiments.append(plan_experiment(file, profile, solver, versions).stored_in(out))
        except UnavailableError as error:
            skipped.append(f"Skipped {file.name}: {error}")
    if skipped:  # Said last, where it is not scrolled away.
        click.get_current_context().call_on_close(lambda: click.echo("\n".join(skipped)))
    if not experiments:
        return
    jobs, redo = jobs or available_cores(), Redo(labels, refit, retry_failed)
    redo.check_labels(experiments)
    experiments = named_apart(experiments, stored, out)
    reported = [*(stored if "all" in configs else ()), *(each.plan for each in experiments)]
    check_outputs(out, {plan.name: plan for plan in reported}.values(), overview="all" in configs)
    if dry_run:
        with Store(out) if (out / STORE_NAME).exists() else nullcontext() as existing:
            _show_work(experiments, existing, redo, jobs)
        return

    with (
        LocalPool(jobs) if scheduler is None else ClusterPool(scheduler) as pool,
        Store(out) as store,
    ):
        try:
            built = _run_each(experiments, store, pool, redo, versions)
        except KeyboardInterrupt:
            notice(f"\nFinished fits are in {store.path}. The same command resumes.")
            raise
        if "all" in configs:
            finish_report(store, store.plans(), built)
    raise_last([InputError(fault) for each in built.values() for fault in each.study.faults])


def _run_each(
    experiments: list["Experiment"],
    store: "Store",
    pool: "Pool",
    redo: "Redo",
    versions: "Versions",
) -> dict[str, "Built"]:
    from hpfit_cli.experiments.planning.naming import named_apart
    from hpfit_cli.experiments.planning.refit_reasons import about_outdated, about_upgrades
    from hpfit_cli.experiments.running.runner import Runner
    from hpfit_cli.experiments.running.shipped_rows import with_shipped_rows

    for place, experiment in enumerate(experiments):
        experiments[place], rows = with_shipped_rows(experiment, store, redo)
        if rows:
            store.add(rows)
    runner, built = Runner(experiments, store, pool, redo, versions), {}
    for planned in experiments:
        # Another run may have taken its name since this one began.
        [experiment] = named_apart([planned], store.plans(), store.path.parent)
        name, work = experiment.plan.name, _taken(runner.work, experiment)
        fits = [each.task for each in work if each.needs_fit]
        distinct = len({task.key for task in experiment.fits if redo.takes(task)})
        if stored := distinct - len(fits):
            scoring = f" Scoring {len(work) - len(fits):,} of them." * (len(work) > len(fits))
            notice(f"{name}: {stored:,} of {distinct:,} fits are in the store already.{scoring}")
        outdated = about_outdated(experiment, fits, store, versions)
        for said in filter(None, [outdated, stored and about_upgrades(experiment, store)]):
            notice(f"{name}: {said}")
        runner.complete(experiment)
        keep_rows(store, experiment.plan)
        built[name] = show_report(store, experiment.plan)
    return built


def _taken(work: dict[str, "Work"], experiment: "Experiment") -> list["Work"]:
    """Its work, which is then no later experiment's."""
    return [work.pop(task.key) for task in experiment.fits if task.key in work]


def _show_work(
    experiments: list["Experiment"], store: "Store | None", redo: "Redo", jobs: int
) -> None:
    from hpfit.core.tables import tabulated
    from hpfit_cli.experiments.planning.work_left import pending_work
    from hpfit_cli.experiments.running.shipped_rows import with_shipped_rows

    remaining = [with_shipped_rows(each, store, redo)[0] for each in experiments]
    pending = pending_work(remaining, store, redo)
    rows = [["experiment", "datasets", "tasks", "to run", "only to score"]]
    limits: list[float] = []
    for experiment, unshipped in zip(experiments, remaining, strict=True):
        work = _taken(pending, unshipped)
        fits = [each.task for each in work if each.needs_fit]
        limits += [task.fitting.kill_after for task in fits]
        counts = (len(unshipped.datasets), len(experiment.fits), len(fits), len(work) - len(fits))
        rows.append([unshipped.plan.name, *(f"{count:,}" for count in counts)])
    click.echo(tabulated(rows, right_from=1))
    worst = max(sum(limits) / jobs, max(limits, default=0))
    click.echo(
        f"\n{len(limits):,} tasks to run. Worst case, if every fit overruns its time limit and is "
        f"killed: {duration(worst)} with --jobs {jobs}."
    )
