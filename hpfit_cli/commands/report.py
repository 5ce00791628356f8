from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.console import notice

if TYPE_CHECKING:
    from hpfit_cli.experiments.records import Plan
    from hpfit_cli.experiments.store import Store


@click.command()
@click.argument("folder", default="results", type=click.Path(file_okay=False, path_type=Path))
def report(folder: Path) -> None:
    """Redraw every table in FOLDER (default: results) from its store, without fitting."""
    from hpfit_cli.experiments.store import Store

    with Store(folder, create=False) as store:
        plans = store.plans()
        if not plans:
            notice(f"{store.path} holds no experiment yet.")
        for plan in plans:
            show_report(store, plan)


def show_report(store: "Store", plan: "Plan") -> None:
    from hpfit_cli.reports.formats import as_text
    from hpfit_cli.reports.writing import write_report

    table, paths = write_report(store, plan)
    click.echo(as_text(table))
    notice(f"Wrote {', '.join(map(str, paths))}\n")
