from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.commands.report import finish_report, show_report
from hpfit_cli.experiments.profiles import DEFAULT_PROFILE, PROFILES, Profile
from hpfit_cli.experiments.solver_choice import SOLVERS, Solver
from hpfit_cli.support.console import duration, notice

if TYPE_CHECKING:
    from hpfit_cli.experiments.execution.pool import Pool
    from hpfit_cli.experiments.planning import Experiment
    from hpfit_cli.experiments.store import Store
    from hpfit_cli.reports.verdicts.evidence import Built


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
    help="The folder for the store and the tables.  [default: results, or results/PROFILE]",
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
def run(
    configs: tuple[str, ...],
    profile: Profile,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    solver: Solver | None,
    dry_run: bool,
    retry_failed: bool,
) -> None:
    """Run experiments and write their tables. Run it again to resume.

    Each of CONFIGS is a YAML file, a bundled config such as table07, or `all`, which also writes
    the report.
    """
    from hpfit_cli.collections.downloads import UnavailableError
    from hpfit_cli.experiments.config_files import load_configs
    from hpfit_cli.experiments.environment import available_cores
    from hpfit_cli.experiments.execution.cluster import ClusterPool
    from hpfit_cli.experiments.execution.pool import LocalPool
    from hpfit_cli.experiments.execution.runner import settled_fits
    from hpfit_cli.experiments.planning import plan_experiment
    from hpfit_cli.experiments.store import STORE_NAME, Store
    from hpfit_cli.reports.writing import check_inputs_survive

    if scheduler is not None and jobs is not None:
        raise click.UsageError("--jobs is for the local pool. A scheduler has its own workers.")
    experiments, skipped = [], []
    for file in load_configs(list(configs)):
        try:
            experiments.append(plan_experiment(file, profile, solver))
        except UnavailableError as error:
            skipped.append(f"Skipped {file.name}: {error}")
    if skipped:  # Said last, where it is not scrolled away.
        click.get_current_context().call_on_close(lambda: click.echo("\n".join(skipped)))
    if not experiments:
        return
    out = out or Path("results", "" if profile == DEFAULT_PROFILE else profile)
    jobs = jobs or available_cores()
    for experiment in experiments:
        check_inputs_survive(out, experiment.plan.name, experiment.inputs)
    if dry_run:
        settled: set[str] = set()
        if (out / STORE_NAME).exists():
            with Store(out) as store:
                settled = settled_fits(store, retry_failed)
        _show_work(experiments, settled, jobs)
        return

    with (
        LocalPool(jobs) if scheduler is None else ClusterPool(scheduler) as pool,
        Store(out) as store,
    ):
        try:
            built = _run_each(experiments, settled_fits(store, retry_failed), store, pool)
        except KeyboardInterrupt:
            notice(f"\nFinished fits are in {store.path}. The same command resumes.")
            raise
        if "all" in configs:
            finish_report(store, built)


def _run_each(
    experiments: list["Experiment"], settled: set[str], store: "Store", pool: "Pool"
) -> dict[str, "Built"]:
    from hpfit_cli.experiments.execution.runner import Runner, pending_fits
    from hpfit_cli.experiments.outdated import about_outdated

    runner, built = Runner(experiments, settled, store, pool), {}
    for experiment in experiments:
        name, fits = experiment.plan.name, pending_fits(experiment, settled)
        distinct = len({task.key for task in experiment.fits})
        if stored := distinct - len(fits):
            notice(f"{name}: {stored:,} of {distinct:,} fits are in the store already.")
        if outdated := about_outdated(experiment, fits, store):
            notice(f"{name}: {outdated}")
        runner.complete(experiment)
        settled.update(task.key for task in fits)
        built[name] = show_report(store, experiment.plan)
    return built


def _show_work(experiments: list["Experiment"], settled: set[str], jobs: int) -> None:
    from hpfit.core.wording import aligned
    from hpfit_cli.experiments.execution.runner import pending_fits

    rows = [["experiment", "datasets", "tasks", "to run"]]
    limits: list[float] = []
    for experiment in experiments:
        fits = pending_fits(experiment, settled)
        settled.update(task.key for task in fits)
        limits += [task.kill_after for task in fits]
        counts = (len(experiment.datasets), len(experiment.fits), len(fits))
        rows.append([experiment.plan.name, *(f"{count:,}" for count in counts)])
    click.echo("\n".join(aligned(rows, right_from=1)))
    worst = max(sum(limits) / jobs, max(limits, default=0))
    click.echo(
        f"\n{len(limits):,} tasks to run. Worst case, if every fit overruns its time limit and is "
        f"killed: {duration(worst)} with --jobs {jobs}."
    )
