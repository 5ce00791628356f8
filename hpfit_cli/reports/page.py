"""The report on a whole store: one HTML page, a Markdown index, and every fit as CSV."""

import base64
import html
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import jinja2
import pandas as pd

from hpfit.core.tables import tabulated
from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.store.outputs import check_replaceable, overview_files
from hpfit_cli.experiments.store.tidy_files import write_tidy
from hpfit_cli.reports import advice
from hpfit_cli.reports.building import Built
from hpfit_cli.reports.figures import performance_profiles
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.reports.tables import notes
from hpfit_cli.reports.verdicts import judging, published
from hpfit_cli.support.escaping import markdown, markdown_table
from hpfit_cli.support.files import write_text
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.pictures import SHEET_DOTS

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=jinja2.select_autoescape(["html.j2"]),
    trim_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters |= {"md": markdown, "md_table": markdown_table, "tabulated": tabulated}


def write_overview(
    folder: Path, from_store: Mapping[str, Built], fuller: Mapping[str, Built]
) -> tuple[list[list[str]], list[Path]]:
    """Gives each paper's count of verdicts, and the files written.

    The `fuller` runs replace those `from_store`. Their files must be in their profiles' subfolders.
    """
    # The main paper's tables come first, then its figures, then the folders.
    names = sorted(from_store, key=lambda name: ("/" in name, not name.startswith("table"), name))
    built = {name: fuller.get(name) or from_store[name] for name in names}
    places = {name: each.study.plan.profile for name, each in fuller.items()}
    paths = overview_files(folder, [each.study.plan for each in built.values()], fuller)
    check_replaceable(paths)
    page, index, png, fits, *_ = paths
    stems, profiled = {name: Path(places.get(name, ""), name).as_posix() for name in built}, set()
    for name, each in (item for item in built.items() if item[1].study.kind.profiles):
        sheets, path = performance_profiles.figures(each.study), f"{stems[name]}.profiles.png"
        if save_picture(each.table.heading, sheets, folder / path, inputs=each.inputs):
            profiled.add(name)
    lines = advice.advice_from([each.study for each in built.values()])
    inputs = digest([each.inputs for each in built.values()], [line.cells() for line in lines])
    drawn = save_picture("Quality against time", advice.figures(lines), png, inputs=inputs)
    papers, findings = judging.judged({name: each.checked for name, each in built.items()})
    runs = _about_runs(from_store)
    for place in dict.fromkeys(places.values()):
        own = {name: fuller[name] for name in names if places.get(name) == place}
        runs.append(
            f"The tables and verdicts for {listed([*own], len(own))} come instead from the rows "
            f"kept in {place}/, and not from this run. Those are: {' '.join(_about_runs(own))}"
        )

    def embedded(name: str) -> tuple[str, int]:
        """A picture as data, and how many sheets wide it says that it is."""
        data = (folder / name).read_bytes()
        return base64.b64encode(data).decode(), int.from_bytes(data[16:20]) // SHEET_DOTS

    shown: dict[str, Any] = {"stem": page.stem, "built": built, "stems": stems, "runs": runs}
    shown |= {"advice": [advice.HEADER, *(line.cells() for line in lines)] * bool(lines)}
    shown |= {"papers": papers, "findings": findings, "cells": _agreements(built), "drawn": drawn}
    shown |= {"advice_rule": advice.RULE, "cell_rules": published.CELL_RULES}
    shown |= {"judging": judging, "profiled": profiled, "embedded": embedded, "escape": html.escape}
    for file in (page, index):
        write_text(file, _TEMPLATES.get_template(f"report{file.suffix}.j2").render(shown) + "\n")
    if frames := {k: b.study.table.public for k, b in built.items() if len(b.study.table.fits)}:
        write_tidy(fits, frames, named=True)
    return judging.verdict_counts(papers), [page, index, *[png] * drawn, *[fits] * bool(frames)]


def _agreements(built: Mapping[str, Built]) -> list[list[str]]:
    """A grid with a line for each experiment that has published figures, and one for all."""
    counts = {name: each.agreements for name, each in built.items() if each.agreements}
    counts = {"All": sum(counts.values(), Counter()), **counts}
    kinds = get_args(published.Agreement)
    lines = [[name, *(f"{own[kind]:,}" for kind in kinds)] for name, own in counts.items()]
    return [["Config", *kinds], *lines] if len(lines) > 1 else []


def _about_runs(built: Mapping[str, Built]) -> list[str]:
    # Rows may share a fit, and an archived one has no key by which to tell.
    alike = ["dataset", "m_in", "fold", "_name", "options", "seed", "seconds"]
    tables = [each.study.table.fits for each in built.values()]
    hashes = pd.concat(pd.util.hash_pandas_object(own[alike], index=False) for own in tables)
    fits = pd.concat(own[["seconds", "outcome"]] for own in tables)[~hashes.duplicated().to_numpy()]
    profiles, ends = sorted({each.table.profile for each in built.values()}), Counter(fits.outcome)
    line = f"{counted(len(built), 'experiment')} at the {listed(profiles)} profile, with "
    line += f"{counted(len(fits), 'fit')} that took {fits.seconds.sum() / 3600:.2g} core-hours."
    if missing := [f"{ends[key]:,} {words}" for key, words in notes.OUTCOMES.items() if ends[key]]:
        line += f" Of those, {listed(missing)}; the notes under each table give the reasons."
    solvers = sorted({solver for own in tables for solver in own.solver.cat.categories})
    machines = {note: None for each in built.values() for note in notes.machine_notes(each.study)}
    return [line, " ".join([*machines, *[f"Solver: {listed(solvers)}."] * bool(solvers)])]
