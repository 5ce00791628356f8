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
ID_FLAG = flag("--id", "id_column", metavar="COLUMN", help="The column that labels the rows.")
COLUMNS_FLAG = flag("--columns", metavar="A,B,...", help="The columns to use.  [default: all]")
SEARCH_FLAGS = (
    flag("--n-starts", type=int, help="How many random starts to try."),
    flag("--seed", type=int, help="For whatever is drawn at random.  [default: 0]"),
    flag("--time-limit", type=float, metavar="SECONDS", help="Then give the best so far."),
)
PLANE_FLAGS = (
    flag("--threshold", type=float, help="The largest error on the plane.  [default: found]"),
    flag("--normal", callback=_direction, metavar="A,B,...", help="Which way the plane must face."),
    flag("--max-angle", type=float, metavar="DEGREES", help="From --normal.  [default: 15]"),
)
METHOD_FLAGS = (
    flag(
        "--method",
        metavar="NAME,...",
        help="From `hpfit methods`, which names the default. Several are compared.",
    ),
    flag("--coverage", callback=_count_or_fraction, help="Rows to fit: a count or a fraction."),
    *SEARCH_FLAGS,
)
RESULT_FLAGS = (
    flag("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    flag("--output", type=_FILE, help="Write the rows with their results: csv or tsv."),
    flag("--plot", type=_FILE, help="Draw the result: png, pdf or svg."),
    flag("--table", type=_FILE, help="Write the summary: md, tex, html or csv."),
)
VERBOSE_FLAG = flag("--verbose", is_flag=True, help="Also show the objective, and what is proved.")
READING_FLAGS = (
    flag("--skip", type=click.IntRange(0, 10**9), metavar="N", help="Ignore the first N lines."),
    flag(
        "--missing",
        multiple=True,
        callback=_values,
        metavar="A,B,...",
        help="Codes or words that stand for a missing value.",
    ),
    flag("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark."),
    flag("--header/--no-header", default=None, help="Whether the first row holds names."),
    flag(
        "--unnamed",
        type=click.Choice(["first", "last"]),
        help="The column that a header with one name too few leaves out.",
    ),
    flag("--delimiter", help="What separates the cells: a character, tab or space."),
    flag("--encoding", help="The text's encoding, such as cp1251."),
    flag("--sheet", help="Which sheet of a workbook, or table or file of an archive."),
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
