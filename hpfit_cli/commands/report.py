from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.support.console import notice

if TYPE_CHECKING:
    from hpfit_cli.experiments.records import Plan
    from hpfit_cli.experiments.store import Store
    from hpfit_cli.reports.verdicts.evidence import Built


@click.command()
@click.argument("folder", default="results", type=click.Path(file_okay=False, path_type=Path))
def report(folder: Path) -> None:
    """Write the report on the store in FOLDER (default: results), without fitting.

    It redraws every table, and writes report.html, report.md and report.fits.csv.
    """
    from hpfit_cli.experiments.store import Store

    with Store(folder, create=False) as store:
        if store.plans():
            finish_report(store, {})
        else:
            notice(f"{store.path} holds no experiment yet.")


def show_report(store: "Store", plan: "Plan") -> "Built":
    from hpfit_cli.reports.tables.formats import as_text
    from hpfit_cli.reports.writing import write_report

    built, paths = write_report(store, plan)
    click.echo(as_text(built.table))
    notice(f"Wrote {', '.join(map(str, paths))}\n")
    return built


def finish_report(store: "Store", fresh: dict[str, "Built"]) -> None:
    """The overview of a store, given the experiments that have just been drawn."""
    from hpfit_cli.reports.page import write_overview

    built = {plan.name: fresh.get(plan.name) or show_report(store, plan) for plan in store.plans()}
    notice(f"Wrote {', '.join(map(str, write_overview(store.path.parent, built)))}")
