from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.support.console import notice

if TYPE_CHECKING:
    from hpfit_cli.experiments.store.database import Store
    from hpfit_cli.experiments.store.records import Plan
    from hpfit_cli.reports.verdicts.evidence import Built


@click.command()
@click.argument("folder", default="results", type=click.Path(file_okay=False, path_type=Path))
def report(folder: Path) -> None:
    """Write the report on the fits stored in FOLDER (default: results).

    It fits nothing. It redraws every table, and writes report.html, report.md and report.fits.csv.
    """
    from hpfit_cli.experiments.store.database import Store

    with Store(folder, create=False) as store:
        if store.plans():
            finish_report(store, {})
        else:
            notice(f"{store.path} holds no experiment yet.")


def show_report(store: "Store", plan: "Plan") -> "Built":
    from hpfit_cli.experiments.store.archive import SUFFIX, write_archive
    from hpfit_cli.experiments.store.scored_fits import stored_fits
    from hpfit_cli.reports.tables.formats import as_text
    from hpfit_cli.reports.writing import write_report

    fits = stored_fits(store, plan)
    built, paths = write_report(fits, store.path.parent)
    archive = store.path.parent / f"{plan.name}.{SUFFIX}"
    if plan.profile == "paper" and write_archive(fits, archive):
        paths.append(archive)
    click.echo(as_text(built.table))
    notice(f"Wrote {', '.join(map(str, paths))}\n")
    return built


def finish_report(store: "Store", fresh: dict[str, "Built"]) -> None:
    """The overview of a store, given the experiments that have just been drawn."""
    from hpfit.core.tables import tabulated
    from hpfit_cli.reports.page import write_overview

    built = {plan.name: fresh.get(plan.name) or show_report(store, plan) for plan in store.plans()}
    folder = store.path.parent
    verdicts, paths = write_overview(folder, built, _fuller_runs(folder, built))
    if verdicts:
        click.echo(tabulated(verdicts, right_from=1))
    notice(f"Wrote {', '.join(map(str, paths))}")


def _fuller_runs(folder: Path, built: dict[str, "Built"]) -> dict[str, "Built"]:
    """Those of these experiments that have a finished run at the paper profile, drawn again."""
    from hpfit_cli.experiments.store.archive import SUFFIX, with_keys_if_stored
    from hpfit_cli.reports.page import FULLER
    from hpfit_cli.reports.writing import write_report

    fuller = {}
    for name, current in built.items():
        path = folder / FULLER / f"{name}.{SUFFIX}"
        is_kept = current.table.profile != "paper" and path.is_file()
        if is_kept and (fits := with_keys_if_stored(path, name)):
            fuller[name] = write_report(fits, folder / FULLER)[0]
    return fuller
