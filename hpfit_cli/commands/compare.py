from pathlib import Path

import click

from hpfit_cli.support.console import notice

_FOLDER = click.Path(file_okay=False, path_type=Path)
_HEADER = ["", "experiment", "data", "method", "figure", "before", "after", "datasets", "p (Holm)"]


@click.command()
@click.argument("before", type=_FOLDER)
@click.argument("after", type=_FOLDER)
@click.option("--strict", is_flag=True, help="Exit with 1 if a figure got worse or lost values.")
def compare(before: Path, after: Path, strict: bool) -> None:
    """List what changed beyond noise from the run in the folder BEFORE to that in AFTER.

    Fits are paired by their experiment, method and dataset. Each folder needs its runs.sqlite, or
    else NAME.rows.xz files.
    """
    from hpfit.core.tables import tabulated
    from hpfit.core.wording import counted
    from hpfit.errors import InputError
    from hpfit_cli.changes import beyond_noise, compared
    from hpfit_cli.experiments.store.archive import experiments_in
    from hpfit_cli.experiments.store.columns import columns_of
    from hpfit_cli.experiments.store.fit_table import fit_table
    from hpfit_cli.reports.study import Study
    from hpfit_cli.reports.tables.numbers import number
    from hpfit_cli.support.faults import printable

    first, second = (
        {each.plan.name: each for each in experiments_in(at)} for at in (before, after)
    )
    if len(first) == len(second) == 1:  # Its config may have been renamed.
        first = dict.fromkeys(second, next(iter(first.values())))
    found = [
        compared(*(Study(fit_table(columns_of(side[name]))) for side in (first, second)))
        for name in second
        if name in first
    ]
    for side, present, other in ((before, first, second), (after, second, first)):
        if alone := [name for name in present if name not in other]:
            notice(f"Only {side} has {', '.join(alone)}.")
    for line in (line for each in found for line in each.unmatched):
        notice(f"{printable(line)}.")
    if not (rows := sum(each.compared for each in found)):
        raise InputError(f"{before} and {after} have no method on the same data in common.")
    changes = beyond_noise([change for each in found for change in each.changes])
    changes.sort(key=lambda change: not change.is_worse)
    lines = [
        [
            *("worse" if each.is_worse else "better", *map(printable, (*each.place, each.what))),
            *(number(each.before, "precise"), number(each.after, "precise")),
            *(f"{each.datasets:,}", number(each.p, "p")),
        ]
        for each in changes
    ]
    worse = sum(change.is_worse for change in changes)
    if changes:
        click.echo(tabulated([_HEADER, *lines], right_from=5) + "\n")
    values, same = sum(each.values for each in found), sum(each.identical for each in found)
    outcome = "no change" if same == values else "the values differ, but within noise"
    outcome = f"{worse:,} worse, {len(changes) - worse:,} better" if changes else outcome
    click.echo(f"Compared {counted(rows, 'row')}: {outcome}.")
    click.echo(f"Identical: {same:,} of {counted(values, 'value')}, times apart.")
    if strict and worse:
        click.get_current_context().exit(1)
