import json
from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands import SOLVERS
from hpfit_cli.commands.shared import file_and_method_flags
from hpfit_cli.console import notice


@click.command()
@file_and_method_flags
@click.option("--response", metavar="COLUMN", help="The column to predict.  [default: the last]")
@click.option("--predictors", metavar="A,B,...", help="The other columns to use.  [default: all]")
@click.option("--general", is_flag=True, help="Fit a hyperplane to all columns, with no response.")
@click.option("--start", metavar="NAME", help="The method to start from; or chebyshev, or cold.")
@click.option("--reweight", is_flag=True, default=None, help="Refit the rows that fast-lts keeps.")
@click.option("--large-scale/--no-large-scale", default=None, help="The variant of alg3-bm.")
@click.option("--sweep", is_flag=True, help="Try a range of coverages, to help choose one.")
@click.option("--solver", type=click.Choice(SOLVERS), help="For mixed-integer methods.")
@click.option("--first-solution", is_flag=True, default=None, help="Stop the solver at its first.")
@click.option("--box", type=float, help="Keep each coefficient this near to the start's.")
@click.option("--leverage-tolerance", type=float, help="For llta, in IQRs.  [default: 1.5]")
@click.option(
    "--alpha", type=float, help="For fast-rcs: the share taken to be clean.  [default: 0.5]"
)
@click.option("--breakdown", type=float, help="For fast-s.  [default: 0.5]")
@click.option("--no-intercept", is_flag=True, help="Fit through the origin.")
def fit(
    file: Path,
    response: str | None,
    predictors: str | None,
    general: bool,
    method: str | None,
    as_json: bool,
    sweep: bool,
    no_intercept: bool,
    decimal: str | None,
    header: bool | None,
    **options: Any,
) -> None:
    """Fit a hyperplane to FILE, a delimited text table of numbers, and list its outliers."""
    import hpfit
    from hpfit.methods import DEFAULT_METHOD, find_method
    from hpfit_cli import fit_output
    from hpfit_cli.data.table import read_table

    if general and response is not None:
        raise click.UsageError("A general fit has no response: give --response or --general.")
    method = find_method(method or DEFAULT_METHOD, regression=not general).name
    table = read_table(file, decimal, header)
    for line in table.notices:
        notice(line)
    if response is not None:
        response = table.find(response)
    elif not general:
        response = table.names[-1]
        notice(
            f"The response is the last column, '{response}'. --response or --general changes that."
        )

    names = table.predictors(predictors.split(",") if predictors else None, taken=[response])
    X, y = table.numbers(names), None if response is None else table.numbers([response])
    options = {name: value for name, value in options.items() if value is not None}
    options |= {"method": method, "fit_intercept": not no_intercept}
    if sweep:
        rows = fit_output.sweep(X, y, options)
        click.echo(json.dumps(rows, indent=2) if as_json else fit_output.sweep_table(rows))
    else:
        document = fit_output.document(hpfit.fit(X, y, **options), method, names, response)
        click.echo(json.dumps(document, indent=2) if as_json else fit_output.summary(document))
