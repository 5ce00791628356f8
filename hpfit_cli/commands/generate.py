import math
from pathlib import Path
from typing import Literal

import click

from hpfit_cli.support.console import byte_size, notice


def _parameters(
    _: click.Context, __: click.Parameter, texts: tuple[str, ...]
) -> dict[str, list[float]]:
    parameters = {}
    for text in texts:
        name, _equals, values = text.partition("=")
        try:
            parameters[name] = [float(value) for value in values.split(",")]
            if not all(map(math.isfinite, parameters[name])):
                raise ValueError
        except ValueError:
            raise click.BadParameter(f"'{text}' is not like p=8 or nu=1,5,10.") from None
    return parameters


@click.command()
@click.argument("collection")
@click.option(
    "--n", "count", type=click.IntRange(1, 10**6), help="Datasets.  [default: the paper's]"
)
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option(
    "--draws",
    type=click.Choice(["own", "authors"]),
    default="own",
    show_default=True,
    help="hpfit's own from --seed, or the very datasets of Brooks and Chinneck (2023).",
)
@click.option(
    "--format", "file_format", type=click.Choice(["npz", "csv"]), default="npz", show_default=True
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder.  [default: datasets/generated/COLLECTION, with -authors for theirs]",
)
@click.option(
    "--set",
    "parameters",
    multiple=True,
    metavar="NAME=A,B",
    callback=_parameters,
    help="The values of one parameter of shift, point-mass or location.",
)
def generate(
    collection: str,
    count: int | None,
    seed: int,
    draws: Literal["own", "authors"],
    file_format: Literal["npz", "csv"],
    out: Path | None,
    parameters: dict[str, list[float]],
) -> None:
    """Write a synthetic collection, with its inlier labels and a manifest.

    COLLECTION is bm-like, rvd-like, bm, bm-2014, rvd, bm-small, nox, clustered, unclustered,
    cos, stress, scenes, shift, point-mass or location.
    `hpfit run` builds the same datasets from their seeds, and needs none of these files.
    """
    from hpfit.core.wording import counted
    from hpfit_cli.collections.folder_writer import FolderWriter
    from hpfit_cli.collections.generated import generated
    from hpfit_cli.support.progress import progress

    if draws == "authors" and seed:
        raise click.UsageError("The authors' draws have their own seed, so they take no --seed.")
    sources = generated(collection, seed, count, parameters=parameters, draws=draws)
    if len(sources) < (classes := sources[0].class_count):
        notice(f"{collection} has {classes} size classes; a smaller --n misses some.")
    folder = out or Path("datasets", "generated", collection + "-authors" * (draws == "authors"))
    writer = FolderWriter(folder, sources[0], file_format)
    missing = writer.missing(sources)
    size = writer.size(missing)
    writer.check_space(size)
    kept = len(sources) - len(missing)
    notice(
        f"Writing {counted(len(missing), 'dataset')}, about {byte_size(size)}, to {folder}"
        + (f" ({kept:,} more are there already)." if kept else ".")
    )
    writer.write(progress(missing, collection, len(missing)))
    click.echo(folder)
