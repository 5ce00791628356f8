from pathlib import Path

import click

from hpfit_cli.console import aligned, notice, row_ranges


@click.command()
@click.argument("names", nargs=-1)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write NAME.csv files to this folder: those named, or all.",
)
def datasets(names: tuple[str, ...], out: Path | None) -> None:
    """List the bundled real datasets, or print one as CSV.

    \b
    hpfit datasets
    hpfit datasets hbk > hbk.csv
    hpfit datasets hbk wood --out data
    """
    from hpfit.errors import InputError
    from hpfit_cli.data.catalogue import catalogue, find_bundled
    from hpfit_cli.files import write_text

    chosen = [find_bundled(name) for name in names] or list(catalogue().values())
    if out is not None:
        texts = {out / f"{each.name}.csv": each.path.read_text("utf-8") for each in chosen}
        for path, text in texts.items():
            if path.exists() and path.read_bytes() != text.encode():
                raise InputError(f"{path} exists, with other content. Choose another --out.")
        for path, text in texts.items():
            write_text(path, text)
            notice(f"Wrote {path}")
    elif len(names) > 1:
        raise click.UsageError("Give --out to write several datasets.")
    elif names:
        click.echo(chosen[0].path.read_text("utf-8"), nl=False)
    else:
        rows = [["name", "size", "known outliers", "credit"]]
        for each in chosen:
            size = "{} × {}".format(*each.read()[1].shape)
            rows.append([each.name, size, row_ranges(each.outliers), each.credit])
        click.echo("\n".join(aligned(rows)))
