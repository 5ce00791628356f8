from functools import partial
from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands import shared
from hpfit_cli.support.console import notice


@click.command()
@shared.file_and_method_flags
@click.option("--columns", metavar="A,B,...", help="The columns to use.  [default: all]")
@click.option("--solver", type=click.Choice(["auto", "highs", "subgradient"]), help="For lp-ltad.")
def locate(
    file: Path, method: str | None, columns: str | None, id_column: str | None, **flags: Any
) -> None:
    """Find the centre of the points in FILE, despite outliers, and list those.

    FILE is as for `hpfit fit`.
    """
    from hpfit.methods import DEFAULT_LOCATOR, find_locator
    from hpfit_cli.analysis.outcome import located, options_by_method
    from hpfit_cli.reading.table import read_table
    from hpfit_cli.reading.variables import Roles, variables_of

    methods = shared.named_methods(method or DEFAULT_LOCATOR, find_locator)
    outputs = shared.take_outputs(flags, file, compared="," in (method or ""))
    reading = shared.take_reading(flags)
    options = options_by_method(methods, flags, regression=False)
    table = read_table(file, reading)
    roles = Roles(False, predictors=shared.column_list(columns, table), id_column=id_column)
    variables = variables_of(table, roles, notice)
    deliver = partial(outputs.deliver, table, variables)
    shared.run_each(methods, options, partial(located, variables), deliver)
