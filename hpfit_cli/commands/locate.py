import json
from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands.shared import file_and_method_flags
from hpfit_cli.console import notice


@click.command()
@file_and_method_flags
@click.option("--columns", metavar="A,B,...", help="The columns to use.  [default: all]")
@click.option("--solver", type=click.Choice(["auto", "highs", "subgradient"]), help="For lp-ltad.")
def locate(
    file: Path,
    method: str | None,
    columns: str | None,
    as_json: bool,
    decimal: str | None,
    header: bool | None,
    **options: Any,
) -> None:
    """Find the centre of the points in FILE, despite outliers, and list those."""
    import hpfit
    from hpfit.methods import DEFAULT_LOCATOR, find_locator
    from hpfit_cli import fit_output
    from hpfit_cli.data.table import read_table

    method = find_locator(method or DEFAULT_LOCATOR).name
    table = read_table(file, decimal, header)
    for line in table.notices:
        notice(line)
    names = table.predictors(columns.split(",") if columns else None, taken=[])
    if method == "lp-ltad":
        notice("lp-ltad is drawn towards the origin of the data. ltad is not.")
    given = {name: value for name, value in options.items() if value is not None}
    location = hpfit.locate(table.numbers(names), method=method, **given)
    document = fit_output.location_document(location, method, names)
    click.echo(json.dumps(document, indent=2) if as_json else fit_output.location_summary(document))
