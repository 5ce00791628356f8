import math
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from hpfit_cli.support.console import byte_size, notice

if TYPE_CHECKING:
    from hpfit_cli.collections.dataset import Dataset
    from hpfit_cli.collections.drawing import Draw, GeneratorDraw
    from hpfit_cli.support.plug_ins import PlugIn


def _parameters(
    _: click.Context, __: click.Parameter, texts: tuple[str, ...]
) -> dict[str, list[Any]]:
    from hpfit_cli.support.yaml_file import value_of

    parameters = {}
    for text in texts:
        name, _equals, values = text.partition("=")
        parameters[name] = value_of(f"[{values}]")
        if not (name and parameters[name] and isinstance(parameters[name], list)):
            raise click.BadParameter(f"'{text}' is not like p=8 or nu=1,5,10.")
    return parameters


@click.command()
@click.argument("collection")
@click.option(
    "--n",
    "count",
    type=click.IntRange(1, 10**6),
    help="Datasets in all, over the whole grid.  [default: the paper's, or 100 for each setting]",
)
@click.option("--seed", type=click.IntRange(min=0), default=0, help="Of the draws.  [default: 0]")
@click.option(
    "--draws",
    type=click.Choice(["own", "authors"]),
    default="own",
    show_default=True,
    help="hpfit's own from --seed, or the very datasets of Brooks and Chinneck (2023).",
)
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["npz", "csv"]),
    default="npz",
    show_default=True,
    help="Of each dataset's file.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where to write.  [default: datasets/generated/COLLECTION, with -authors for theirs]",
)
@click.option(
    "--set",
    "parameters",
    multiple=True,
    metavar="NAME=A,B",
    callback=_parameters,
    help="One parameter's values, for a collection that has any, or your generator. Repeatable.",
)
def generate(
    collection: str,
    count: int | None,
    seed: int,
    draws: Literal["own", "authors"],
    file_format: Literal["npz", "csv"],
    out: Path | None,
    parameters: dict[str, list[Any]],
) -> None:
    """Write a synthetic collection, with its inlier labels and a manifest.

    COLLECTION is bm-like, rvd-like, bm, bm-2014, rvd, bm-small, nox, clustered, unclustered,
    cos, stress, scenes, sensors, hazards, hazards-general, ordinary, ordinary-spoilt, wide,
    wide-varied, shift, point-mass, cells or location; or your own generator, as module:function.

    It checks the free disk space, adds only what is missing, and refuses a folder of other data.
    `hpfit run` builds the same datasets from their seeds, and needs none of these files.
    """
    from hpfit.core.wording import counted
    from hpfit_cli.collections.dataset import task_of
    from hpfit_cli.collections.folder_writer import FolderWriter
    from hpfit_cli.collections.generated import generated
    from hpfit_cli.support.progress import progress

    if draws == "authors" and (seed or ":" in collection):
        raise click.UsageError("The authors' draws take no --seed, and no generator of yours.")
    sources: list[Any]
    first: Any
    heading: dict[str, Any] = {"collection": collection, "seed": seed, "draws": draws}
    if ":" in collection:
        sources = _plug_in_draws(collection, seed, count, parameters)
        first, classes = _drawn(sources[0]), math.prod(map(len, parameters.values()))
        heading |= {"parameters": parameters, "code": _code_of(sources[0].generator)}
        if first.extras and file_format == "csv":
            raise click.UsageError(f"CSV cannot hold {', '.join(first.extras)}. Use --format npz.")
    else:
        sources = generated(collection, seed, count, parameters=parameters, draws=draws)
        first, classes = sources[0], sources[0].class_count
        heading["parameters"] = {name: list(values) for name, values in sources[0].parameters}
    if len(sources) < classes:
        notice(f"{collection} has {classes} size classes; a smaller --n misses some.")
    name = collection.replace(":", "-") + "-authors" * (draws == "authors")
    folder = out or Path("datasets", "generated", name)
    writer = FolderWriter(folder, task=task_of(first), format=file_format, **heading)
    missing: list[Any] = writer.missing(sources)
    # A user's generator tells a shape only by drawing, so its first dataset speaks for all.
    size = writer.size(first.points.shape if ":" in collection else s.shape() for s in missing)
    writer.check_space(size)
    kept = len(sources) - len(missing)
    notice(
        f"Writing {counted(len(missing), 'dataset')}, about {byte_size(size)}, to {folder}"
        + (f" ({kept:,} more are there already)." if kept else ".")
    )
    writer.write((each.name, _drawn(each)) for each in progress(missing, collection, len(missing)))
    click.echo(folder)


def _plug_in_draws(
    reference: str, seed: int, count: int | None, grid: dict[str, list[Any]]
) -> list["GeneratorDraw"]:
    from hpfit_cli.collections import drawing
    from hpfit_cli.support.plug_ins import PlugIn, forget_plug_ins
    from hpfit_cli.support.yaml_scalars import with_flags

    forget_plug_ins()
    generator = PlugIn(reference, Path.cwd())
    generator.check_arguments(("rng",), grid)
    grid |= with_flags(grid, generator.flags())  # In place, for the manifest too.
    points = drawing.grid_points(grid, drawing.MOST_CLASSES)
    count = count or drawing.DEFAULT_DRAWS * len(points)
    return drawing.generator_draws(generator, seed, points, count)


def _code_of(generator: "PlugIn") -> str:
    """A hash of the user's files that it has read so far."""
    from hpfit_cli.support.fingerprint import digest

    return digest(sorted(filter(None, generator.recorder.reads.values())))


def _drawn(source: "Draw") -> "Dataset":
    from hpfit.errors import InputError
    from hpfit_cli.support.faults import reason_of

    try:
        return source.load()
    except (Exception, SystemExit) as error:
        cause = reason_of(error)
        raise InputError(f"The generator gave no dataset for {source.name}: {cause}") from None
