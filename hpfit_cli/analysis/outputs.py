"""The files that a fit can write. They are checked before any work is done."""

import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from hpfit.core.arrays import Indices
from hpfit.core.wording import listed
from hpfit.diagnostics.fitted import SEGMENT, Fitted
from hpfit.diagnostics.summary.groups import groups_summary
from hpfit.diagnostics.summary.text import Summary, summarised
from hpfit.errors import InputError
from hpfit.inputs.sample import Sample
from hpfit_cli.analysis.comparison import Outcome
from hpfit_cli.analysis.export import EXPORTS
from hpfit_cli.analysis.groups import Group, gathered
from hpfit_cli.analysis.predictions import NewRows, as_records
from hpfit_cli.analysis.write_back import Results, delimiter_of, print_rows, row_results, write_rows
from hpfit_cli.reading.content import is_input
from hpfit_cli.reading.table import InputTable
from hpfit_cli.support.console import notice, speaking_of
from hpfit_cli.support.files import write_text
from hpfit_cli.support.pictures import save

_SUFFIXES = {"output": (".csv", ".tsv", ".txt"), "plot": (".png", ".pdf", ".svg"), "table": EXPORTS}


@dataclass(frozen=True)
class Outputs:
    """`compared` says that several methods were asked for, so that JSON is a list."""

    as_json: bool
    compared: bool
    output: Path | None
    plot: Path | None
    table: Path | None
    verbose: bool = False
    agreement: bool = False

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

    def deliver(self, table: InputTable, new: NewRows | None, outcomes: Sequence[Outcome]) -> None:
        """The result is printed first, so that a file that fails loses nothing else."""
        answers = [outcome.answers for outcome in outcomes]
        findings = [outcome.findings for outcome in outcomes]
        summary = summarised(findings, self.verbose)
        fits = [each for each in answers if isinstance(each, Fitted)]
        predicted = {}
        if new:
            for each in fits:
                with speaking_of(each.method if self.compared else None):
                    predicted[each.method] = new.results(each)
        if self.as_json:
            for finding in findings if new else ():
                finding["predictions"] = as_records(predicted[finding["method"]])
            click.echo(json.dumps(findings if self.compared else findings[0], indent=2))
        else:
            _print(summary, new, predicted)

        def draw() -> Any:
            from hpfit.diagnostics.plots.fits import picture  # Matplotlib is slow to import.

            return picture(answers, self.agreement)

        self._write(
            summary, table, lambda: {answer.method: row_results(answer) for answer in answers}, draw
        )

    def deliver_groups(
        self, table: InputTable, new: NewRows | None, by: str, groups: Sequence[Group]
    ) -> None:
        findings = [group.findings for group in groups]
        summary = groups_summary(by, findings, self.verbose)
        predicted = new.results_by_group(groups) if new else {}
        if self.as_json:
            asked = {"predictions": as_records(predicted)} if new else {}
            click.echo(json.dumps({"by": by, "groups": findings} | asked, indent=2))
        else:
            _print(summary, new, {by: predicted})

        def rows() -> Results:
            parts = [(each.rows, row_results(each.answers)) for each in groups if each.answers]
            return {by: gathered(parts, table.rows)}

        def draw() -> Any:
            from hpfit.diagnostics.plots.fits import groups_picture

            return groups_picture({g.name: g.answers for g in groups if g.answers}, summary.title)

        self._write(summary, table, rows, draw)

    def deliver_planes(self, table: InputTable, sample: Sample, planes: Sequence[Fitted]) -> None:
        from hpfit.diagnostics.segmentation import labels_of, segment_findings, segment_summary

        findings, labels = segment_findings(sample, planes), labels_of(sample, planes)
        summary = segment_summary(sample, findings)
        if self.as_json:
            click.echo(json.dumps(findings | {"labels": _listed_labels(sample, labels)}))
        else:
            click.echo(summary)

        def draw() -> Any:
            from hpfit.diagnostics.plots.segments import segment_picture

            return segment_picture(sample.points, sample.names, labels, summary.title)

        column = {"plane": sample.as_given(labels.astype(float), math.nan)}
        self._write(summary, table, lambda: {SEGMENT: column}, draw)

    def _write(
        self,
        summary: Summary,
        table: InputTable,
        rows: Callable[[], Results],
        draw: Callable[[], Any],
    ) -> None:
        if self.table is not None:
            write_text(self.table, EXPORTS[self.table.suffix.lower()](summary))
        if self.output is not None:
            write_rows(self.output, table, rows())
        if self.plot is not None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")  # It shows as a box.
                save(draw(), self.plot)
        if self.files:
            notice(f"Wrote {listed([str(path) for path in self.files.values()])}.")


def _print(summary: Summary, new: NewRows | None, predicted: Results) -> None:
    """Predictions have stdout to themselves, so that it can be saved as a table."""
    click.echo(summary, err=new is not None)
    if new is not None:
        print_rows(sys.stdout, new.table, predicted, delimiter_of(new.table))


def _listed_labels(sample: Sample, labels: Indices) -> list[int | None]:
    return [None if label < 0 else label for label in sample.as_given(labels, -1).tolist()]
