"""What `fit` and `locate` have in common."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from hpfit_cli.support.console import raise_last

if TYPE_CHECKING:
    from hpfit.methods.entry import Method
    from hpfit_cli.analysis.outcome import Outcome
    from hpfit_cli.analysis.outputs import Outputs
    from hpfit_cli.reading.sheet import ReadOptions
    from hpfit_cli.reading.table import Table

Command = TypeVar("Command", bound=Callable[..., Any])
_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


def _count_or_fraction(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    try:
        return None if text is None else int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise click.BadParameter(f"'{text}' is neither a count nor a fraction.") from None


_SHARED = (
    click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path)),
    click.option(
        "--method",
        metavar="NAME,...",
        help="From `hpfit methods`, which names the default. Several are compared.",
    ),
    click.option("--id", "id_column", metavar="COLUMN", help="The column that labels the rows."),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    click.option("--output", type=_FILE, help="Write the rows with their results: csv or tsv."),
    click.option("--plot", type=_FILE, help="Draw the result: png, pdf or svg."),
    click.option("--table", type=_FILE, help="Write the summary: md, tex, html or csv."),
    click.option(
        "--coverage", callback=_count_or_fraction, help="Rows to fit: a count or a fraction."
    ),
    click.option("--n-starts", type=int, help="How many random starts to try."),
    click.option("--seed", type=int, help="For whatever is drawn at random.  [default: 0]"),
    click.option("--time-limit", type=float, metavar="SECONDS", help="Then give the best so far."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark."),
    click.option("--header/--no-header", default=None, help="Whether the first row holds names."),
    click.option("--delimiter", help="What separates the cells: a character, tab or space."),
    click.option("--encoding", help="The text's encoding, such as cp1251."),
    click.option("--sheet", help="Which sheet of a workbook, or table of an npz or rda file."),
)


def file_and_method_flags(command: Command) -> Command:
    for flag in reversed(_SHARED):
        command = flag(command)
    return command


def named_methods(text: str, find: Callable[[str], "Method"]) -> list["Method"]:
    return list(dict.fromkeys(find(name.strip()) for name in text.split(",")))


def take_outputs(flags: dict[str, Any], file: Path, compared: bool) -> "Outputs":
    from hpfit_cli.analysis.outputs import Outputs

    outputs = Outputs(flags.pop("as_json"), compared, *map(flags.pop, ("output", "plot", "table")))
    outputs.check(file)
    return outputs


def take_reading(flags: dict[str, Any]) -> "ReadOptions":
    from hpfit_cli.reading.sheet import ReadOptions

    return ReadOptions(**{name: flags.pop(name) for name in vars(ReadOptions())})


def column_list(text: str | None, table: "Table") -> list[str] | None:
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


def run_each(
    methods: Sequence["Method"],
    options: Sequence[dict[str, Any]],
    run: Callable[["Method", dict[str, Any]], "Outcome"],
    deliver: Callable[[list["Outcome"]], None],
) -> None:
    """In a comparison, a method that cannot run costs no other its result."""
    from hpfit.errors import InputError, NoFitError

    outcomes, failures = [], []
    for method, own in zip(methods, options, strict=True):
        try:
            outcomes.append(run(method, own))
        except (InputError, NoFitError) as error:
            failures.append(type(error)(f"{method.name}: {error}") if len(methods) > 1 else error)
    if outcomes:
        deliver(outcomes)
    raise_last(failures)
