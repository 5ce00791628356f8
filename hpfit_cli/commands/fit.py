import json
from functools import partial
from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands import shared
from hpfit_cli.experiments.solver_choice import SOLVERS
from hpfit_cli.support.console import notice


@click.command()
@shared.file_and_method_flags
@click.option("--response", metavar="COLUMN", help="The column to predict.  [default: the last]")
@click.option("--predictors", metavar="A,B,...", help="The other columns to use.  [default: all]")
@click.option("--general", is_flag=True, help="Fit a hyperplane to all columns, with no response.")
@click.option("--categorical", metavar="A,B,...", help="Predictors whose numbers are categories.")
@click.option(
    "--bootstrap", type=click.IntRange(20, 10**6), metavar="N", help="Intervals from N resamples."
)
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
    categorical: str | None,
    id_column: str | None,
    general: bool,
    method: str | None,
    bootstrap: int | None,
    sweep: bool,
    no_intercept: bool,
    **flags: Any,
) -> None:
    """Fit a hyperplane to the table in FILE, and list its outliers.

    FILE is delimited text (perhaps gzipped), xlsx, Parquet, npy, npz, rda or rds; or - for standard
    input.
    """
    from hpfit.methods import DEFAULT_METHOD, find_method
    from hpfit_cli.analysis.outcome import Fitter, options_by_method
    from hpfit_cli.reading.table import read_table
    from hpfit_cli.reading.variables import Roles, variables_of

    if general and response is not None:
        raise click.UsageError("A general fit has no response: give --response or --general.")
    if general and bootstrap:
        raise click.UsageError("--bootstrap is for regression, so it does not go with --general.")
    find = partial(find_method, regression=not general)
    methods = shared.named_methods(method or DEFAULT_METHOD, find)
    outputs = shared.take_outputs(flags, file, compared="," in (method or ""))
    if sweep and (bootstrap or outputs.compared or outputs.files):
        raise click.UsageError("--sweep takes one method, and no --bootstrap or file to write.")
    reading = shared.take_reading(flags)
    options = options_by_method(methods, flags | {"fit_intercept": not no_intercept}, not general)

    table = read_table(file, reading)
    roles = Roles(
        regression=not general,
        response=response,
        predictors=shared.column_list(predictors, table),
        id_column=id_column,
        categorical=shared.column_list(categorical, table) or (),
        intercept=not no_intercept,
    )
    variables = variables_of(table, roles, notice)
    fitter = Fitter(variables)
    if sweep:
        from hpfit_cli.analysis.sweep import sweep_rows, sweep_table

        rows = sweep_rows(methods[0], fitter.X, fitter.y, options[0])
        click.echo(json.dumps(rows, indent=2) if outputs.as_json else sweep_table(rows))
    else:
        run = partial(fitter.outcome, resamples=bootstrap or 0)
        deliver = partial(outputs.deliver, table, variables, left_out=fitter.left_out)
        shared.run_each(methods, options, run, deliver)
