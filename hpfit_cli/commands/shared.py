"""The flags that `fit` and `locate` have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def _count_or_fraction(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    try:
        return None if text is None else int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise click.BadParameter(f"'{text}' is neither a count nor a fraction.") from None


_SHARED = (
    click.argument("file", type=click.Path(dir_okay=False, path_type=Path)),
    click.option(
        "--method", metavar="NAME", help="One of `hpfit methods`, which names the default."
    ),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    click.option(
        "--coverage", callback=_count_or_fraction, help="Rows to fit: a count or a fraction."
    ),
    click.option("--n-starts", type=int, help="How many random starts to try."),
    click.option("--seed", type=int, help="For methods that draw at random.  [default: 0]"),
    click.option("--time-limit", type=float, metavar="SECONDS", help="Then give the best so far."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark."),
    click.option("--header/--no-header", default=None, help="Whether the first row holds names."),
)


def file_and_method_flags(command: Command) -> Command:
    for flag in reversed(_SHARED):
        command = flag(command)
    return command
