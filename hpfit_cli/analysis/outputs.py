"""The files that a fit can write. They are checked before any work is done."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from hpfit.errors import InputError
from hpfit_cli.analysis.document import document
from hpfit_cli.analysis.export import EXPORTS
from hpfit_cli.analysis.outcome import Outcome
from hpfit_cli.analysis.summary import as_text, summarised
from hpfit_cli.analysis.write_back import write_rows
from hpfit_cli.reading.content import is_input
from hpfit_cli.reading.table import Table
from hpfit_cli.reading.variables import Variables
from hpfit_cli.support.console import listed, notice
from hpfit_cli.support.files import write_text

_SUFFIXES = {"output": (".csv", ".tsv", ".txt"), "plot": (".png", ".pdf", ".svg"), "table": EXPORTS}


@dataclass(frozen=True)
class Outputs:
    """`compared` says that several methods were asked for, so that JSON is a list."""

    as_json: bool
    compared: bool
    output: Path | None
    plot: Path | None
    table: Path | None

    @property
    def files(self) -> dict[str, Path]:
        return {flag: path for flag in _SUFFIXES if (path := getattr(self, flag)) is not None}

    def check(self, source: Path) -> None:
        for flag, path in self.files.items():
            if is_input(path, source):
                raise InputError(f"--{flag} {path} would overwrite the input. Choose another name.")
            if path.suffix.lower() not in _SUFFIXES[flag]:
                endings = listed(list(_SUFFIXES[flag]), last="or")
                raise InputError(
                    f"--{flag} needs a name that ends in {endings}, not '{path.name}'."
                )
            folder = next(each for each in path.absolute().parents if each.exists())
            if not (folder.is_dir() and os.access(folder, os.W_OK)):
                raise InputError(f"--{flag} {path}: {folder} is no folder that can be written.")
        if len({path.resolve() for path in self.files.values()}) < len(self.files):
            raise InputError("--output and --table name the same file.")

    def deliver(
        self,
        table: Table,
        variables: Variables,
        outcomes: Sequence[Outcome],
        left_out: Sequence[int] = (),
    ) -> None:
        """The result is printed first, so that a file that fails loses nothing else."""
        documents = [document(outcome, variables, left_out) for outcome in outcomes]
        summary = summarised(documents)
        data = documents if self.compared else documents[0]
        click.echo(json.dumps(data, indent=2) if self.as_json else as_text(summary))
        if self.table is not None:
            write_text(self.table, EXPORTS[self.table.suffix.lower()](summary))
        if self.output is not None:
            write_rows(self.output, table, variables, outcomes)
        if self.plot is not None:
            from hpfit_cli.analysis.plots import draw  # Matplotlib is slow to import.

            draw(self.plot, summary.title, variables, outcomes)
        if self.files:
            notice(f"Wrote {listed([str(path) for path in self.files.values()])}.")
