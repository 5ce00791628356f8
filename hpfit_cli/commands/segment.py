from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands import shared
from hpfit_cli.commands.flag_groups import GroupedCommand, flag
from hpfit_cli.support.console import notice

_FLAGS = {
    "The points": (shared.COLUMNS_FLAG, shared.ID_FLAG),
    "The search": (
        flag("--planes", type=int, metavar="N", help="Stop at N planes.  [default: find all]"),
        *shared.PLANE_FLAGS,
        *shared.SEARCH_FLAGS,
    ),
    "Results": shared.RESULT_FLAGS,
    "Reading the file": shared.READING_FLAGS,
}


@click.command(cls=GroupedCommand, flags=_FLAGS)
@click.argument("file", type=shared.INPUT)
def segment(
    file: Path, planes: int | None, columns: str | None, id_column: str | None, **flags: Any
) -> None:
    """Find plane after plane among the points in FILE, until what remains has none.

    FILE is as for `hpfit fit`. --output gives each row the number of its plane, or 0.
    """
    from hpfit.diagnostics.segmentation import segmented
    from hpfit.errors import InputError
    from hpfit_cli.reading.table import read_table
    from hpfit_cli.reading.variables import Roles, sample_of

    outputs = shared.take_outputs(flags, file, compared=False)
    table = read_table(file, shared.take_reading(flags))
    roles = Roles(False, predictors=shared.column_list(columns, table), id_column=id_column)
    sample = sample_of(table, roles, notice)
    if outputs.plot is not None and len(sample.names) > 3:
        raise InputError(
            f"--plot shows two or three columns, and there are {len(sample.names)}. "
            "Choose some with --columns, or leave it out."
        )
    outputs.deliver_planes(table, sample, segmented(sample, planes, flags))
