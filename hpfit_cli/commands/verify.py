from pathlib import Path

import click

from hpfit_cli.support.console import notice

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("folder", type=_FOLDER)
@click.option("--all", "every", is_flag=True, help="Fit every row again, and not a sample.")
@click.option("--study", type=_FOLDER, help="The config's folder.  [default: near FOLDER, or here]")
@click.option("--jobs", type=click.IntRange(min=1), help="Worker processes.  [default: one a core]")
def verify(folder: Path, every: bool, study: Path | None, jobs: int | None) -> None:
    """Fit a sample of the rows stored in FOLDER again, and say which values differ, and why.

    FOLDER needs its runs.sqlite, or else NAME.rows.xz files, and is left as it is. Times are not
    compared. The exit code is 1 if a value differs. It runs the study's code.
    """
    from hpfit_cli.collections.downloads import UnavailableError
    from hpfit_cli.experiments.running.verifying.findings import verified
    from hpfit_cli.experiments.running.workers import pool
    from hpfit_cli.experiments.store.archive import experiments_in
    from hpfit_cli.experiments.store.environment import available_cores

    findings = []
    with pool.LocalPool(jobs or available_cores()) as workers:
        for stored in experiments_in(folder):
            try:
                findings.append(verified(stored, folder, study, workers, every))
            except UnavailableError as error:
                notice(f"Skipped {stored.plan.name}: {error}")
            else:
                click.echo(findings[-1].text())
    if any(each.fails for each in findings):
        click.get_current_context().exit(1)
    if not any(each.compared for each in findings):
        raise click.ClickException(f"No fit in {folder} could be compared.")
