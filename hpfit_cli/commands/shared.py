"""What `fit`, `locate` and `segment` have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hpfit_cli.commands.flag_groups import flag

if TYPE_CHECKING:
    from hpfit.methods.entry import Method
    from hpfit_cli.analysis.outputs import Outputs
    from hpfit_cli.reading.sheet import ReadOptions
    from hpfit_cli.reading.table import InputTable

_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


def _count_or_fraction(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    try:
        return None if text is None else int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise click.BadParameter(f"'{text}' is neither a count nor a fraction.") from None


def _direction(_: click.Context, __: click.Parameter, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"'{text}' is no list of numbers, such as 0,0,1.") from None


def _values(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[str] | None:
    return [part for text in texts for part in text.split(",")] or None


INPUT = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
ID_FLAG = flag("--id", "id_column", metavar="COLUMN", help="A column that names the rows.")
COLUMNS_FLAG = flag("--columns", metavar="A,B,...", help="The columns to use.  [default: all]")
SEARCH_FLAGS = (
    flag("--n-starts", type=int, help="Random starts to try.  [default: the method's own]"),
    flag("--seed", type=int, help="The same seed gives the same result.  [default: 0]"),
    flag("--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best so far."),
)
PLANE_FLAGS = (
    flag(
        "--threshold",
        type=float,
        help="The largest error on a plane, in the data's units.  [default: estimated]",
    ),
    flag("--normal", callback=_direction, metavar="A,B,...", help="Which way a plane must face."),
    flag("--max-angle", type=float, help="Degrees that it may tilt from --normal.  [default: 15]"),
)
METHOD_FLAGS = (
    flag(
        "--method",
        metavar="NAME,...",
        help="`hpfit methods` lists them, and marks the default. Several are shown side by side.",
    ),
    flag(
        "--coverage",
        callback=_count_or_fraction,
        metavar="H",
        help="Rows that a trimming method keeps: a count or a fraction.  [default: just over half]",
    ),
    *SEARCH_FLAGS,
)
RESULT_FLAGS = (
    flag("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    flag("--output", type=_FILE, help="Write the rows, with their results added: .csv or .tsv."),
    flag("--plot", type=_FILE, help="Draw the result: .png, .pdf or .svg."),
    flag("--table", type=_FILE, help="Write the summary: .md, .tex, .html or .csv."),
)
VERBOSE_FLAG = flag("--verbose", is_flag=True, help="Also show the objective, and what is proved.")
READING_FLAGS = (
    flag("--skip", type=click.IntRange(0, 10**9), metavar="N", help="Ignore the first N lines."),
    flag(
        "--missing",
        multiple=True,
        callback=_values,
        metavar="A,B,...",
        help="Further codes or words for a missing value, as in --missing=-999,MM.",
    ),
    flag(
        "--keep",
        multiple=True,
        callback=_values,
        metavar="A,B,...",
        help="Labels that only look like missing values, as in --keep NA.",
    ),
    flag("--decimal", type=click.Choice([".", ","]), help="The decimal mark.  [default: detected]"),
    flag(
        "--header/--no-header", default=None, help="Whether row 1 has names.  [default: detected]"
    ),
    flag(
        "--unnamed",
        type=click.Choice(["first", "last"]),
        help="The column that a header with one name too few leaves out.",
    ),
    flag("--delimiter", help="Between cells: a character, tab or space.  [default: detected]"),
    flag("--encoding", help="The text's encoding, such as cp1251.  [default: detected]"),
    flag("--sheet", help="The sheet, table or file to read, if FILE holds several."),
)


def named_methods(text: str, find: Callable[[str], "Method"]) -> list["Method"]:
    return list(dict.fromkeys(find(name.strip()) for name in text.split(",")))


def take_outputs(flags: dict[str, Any], file: Path, compared: bool) -> "Outputs":
    from hpfit_cli.analysis.outputs import Outputs

    output, plot, table = map(flags.pop, ("output", "plot", "table"))
    outputs = Outputs(
        flags.pop("as_json"), compared, output, plot, table, verbose=flags.pop("verbose", False)
    )
    outputs.check(file)
    return outputs


def take_reading(flags: dict[str, Any]) -> "ReadOptions":
    from hpfit_cli.reading.sheet import ReadOptions

    return ReadOptions(**{name: flags.pop(name) for name in vars(ReadOptions())})


def column_list(text: str | None, table: "InputTable") -> list[str] | None:
    """Names between commas. A name may hold commas itself."""
    if not text:
        return None
    parts, names = text.split(","), []
    known = {name.casefold() for name in table.columns}
    while parts:
        sizes = range(len(parts), 1, -1)
        size = next((n for n in sizes if ",".join(parts[:n]).strip().casefold() in known), 1)
        names.append(",".join(parts[:size]).strip())
        del parts[:size]
    return names
