from functools import partial
from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands import shared
from hpfit_cli.commands.flag_groups import GroupedCommand, flag
from hpfit_cli.support.console import notice

_FLAGS = {
    "The points": (shared.COLUMNS_FLAG, shared.ID_FLAG),
    "The method": (
        *shared.METHOD_FLAGS,
        flag(
            "--solver",
            type=click.Choice(["auto", "highs", "subgradient"]),
            help="For lp-ltad. subgradient is approximate.  [default: auto, by size]",
        ),
    ),
    "Results": (*shared.RESULT_FLAGS, shared.VERBOSE_FLAG),
    "Reading the file": shared.READING_FLAGS,
}


@click.command(cls=GroupedCommand, flags=_FLAGS)
@click.argument("file", type=shared.INPUT)
def locate(
    file: Path, method: str | None, columns: str | None, id_column: str | None, **flags: Any
) -> None:
    """Find the centre of the points in FILE, despite outliers, and list those.

    FILE is as for `hpfit fit`.
    """
    from hpfit.methods import DEFAULT_LOCATOR, find_locator
    from hpfit_cli.analysis.comparison import located, options_by_method, run_each
    from hpfit_cli.reading.table import read_table
    from hpfit_cli.reading.variables import Roles, sample_of

    methods = shared.named_methods(method or DEFAULT_LOCATOR, find_locator)
    outputs = shared.take_outputs(flags, file, compared="," in (method or ""))
    reading = shared.take_reading(flags)
    options = options_by_method(methods, flags, regression=False)
    table = read_table(file, reading)
    roles = Roles(False, predictors=shared.column_list(columns, table), id_column=id_column)
    sample = sample_of(table, roles, notice)
    deliver = partial(outputs.deliver, table, None)
    run_each(methods, options, partial(located, sample), deliver)
