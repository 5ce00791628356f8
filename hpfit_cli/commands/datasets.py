from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.support.console import notice, raise_last

if TYPE_CHECKING:
    from hpfit_cli.collections.catalogue import Real


@click.command()
@click.argument("names", nargs=-1)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write NAME.csv files to this folder: those named, or all that need no download.",
)
@click.option("--download", is_flag=True, help="Fetch those not bundled: the named, or all.")
@click.option(
    "--from",
    "source",
    metavar="FOLDER|URL",
    help="Fetch Slump.txt.gz, Lemons.txt.gz and Companies.rda from here instead.",
)
def datasets(names: tuple[str, ...], out: Path | None, download: bool, source: str | None) -> None:
    """List the real datasets, print one as CSV, or fetch those that are not bundled.

    \b
    hpfit datasets
    hpfit datasets hbk > hbk.csv
    hpfit datasets hbk wood --out data
    hpfit datasets --download
    """
    from hpfit.core.tables import tabulated
    from hpfit.core.wording import row_ranges
    from hpfit_cli.collections.catalogue import as_csv, find_real, real_datasets

    chosen = [find_real(name) for name in names] or real_datasets()
    if download or source is not None:
        _fetch(chosen, source)
    if out is not None:
        _write([each for each in chosen if names or each.is_cached()], out)
    elif download or source is not None:
        return
    elif len(names) > 1:
        raise click.UsageError("Give --out to write several datasets.")
    elif names:
        click.echo(as_csv(chosen[0]), nl=False)
    else:
        rows = [["name", "size", "known outliers", "credit"]]
        rows += [
            [each.name, _size(each), row_ranges(each.outliers), each.credit] for each in chosen
        ]
        click.echo(tabulated(rows))


def _size(dataset: "Real") -> str:
    from hpfit_cli.collections.downloads import UnavailableError

    try:
        return "{} × {}".format(*dataset.read()[1].shape)
    except UnavailableError:
        return "downloaded" if dataset.is_cached() else "needs --download"


def _fetch(chosen: list["Real"], source: str | None) -> None:
    """One failure does not keep the others from being fetched."""
    from hpfit.errors import InputError
    from hpfit_cli.collections.downloads import Download

    failures: list[Exception] = []
    for each in (each for each in chosen if isinstance(each, Download)):
        try:
            if not each.is_cached():
                each.fetch(source)
            notice(f"{each.name} is in {each.path}")
        except (InputError, OSError) as error:
            failures.append(error)
    raise_last(failures)


def _write(chosen: list["Real"], out: Path) -> None:
    from hpfit.errors import InputError
    from hpfit_cli.collections.catalogue import as_csv
    from hpfit_cli.support.files import write_text

    texts = {out / f"{each.name}.csv": as_csv(each) for each in chosen}
    for path, text in texts.items():
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(f"{path} exists, with other content. Choose another --out.")
    for path, text in texts.items():
        write_text(path, text)
        notice(f"Wrote {path}")
