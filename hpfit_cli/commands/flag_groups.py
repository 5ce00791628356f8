"""Help that lists a command's flags by subject."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

Decorator = Callable[[Any], Any]


class _Flag(click.Option):
    def __init__(self, *arguments: Any, subject: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.subject = subject


def flag(*names: str, **settings: Any) -> Callable[[str], Decorator]:
    """A `click.option` that waits to be told its subject."""
    return lambda subject: click.option(*names, cls=_Flag, subject=subject, **settings)


def flags_by_subject(groups: Mapping[str, Sequence[Callable[[str], Decorator]]]) -> Decorator:
    def decorate(command: Any) -> Any:
        for subject, flags in reversed(list(groups.items())):
            for each in reversed(flags):
                command = each(subject)(command)
        return command

    return decorate


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                groups.setdefault(getattr(parameter, "subject", "Help"), []).append(record)
        for subject, records in groups.items():
            with formatter.section(subject):
                formatter.write_dl(records)
