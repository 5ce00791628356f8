"""Help that lists a command's flags by subject."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import click


def flag(*names: str, **settings: Any) -> click.Option:
    return click.Option(names, **settings)


class GroupedCommand(click.Command):
    def __init__(self, flags: Mapping[str, Sequence[click.Option]], **settings: Any) -> None:
        super().__init__(**settings)
        self.params += chain(*flags.values())
        self._flags = flags

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for subject, flags in {**self._flags, "Help": [self.get_help_option(ctx)]}.items():
            records = [each.get_help_record(ctx) for each in flags if each]
            with formatter.section(subject):
                formatter.write_dl([record for record in records if record])
