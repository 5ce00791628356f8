"""Building an experiment's report and writing its files."""

from collections.abc import Sequence
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.experiments.store.scored_fits import ExperimentFits
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.results import Results, results_of
from hpfit_cli.reports.tables import formats
from hpfit_cli.reports.tables.fit_rows import write_fit_rows
from hpfit_cli.reports.tables.latex import as_latex
from hpfit_cli.reports.tables.notes import about_seeds, table_notes
from hpfit_cli.reports.tables.seeds import with_seed_ranges
from hpfit_cli.reports.tables.table import Table
from hpfit_cli.reports.verdicts.cells import compare_with_published
from hpfit_cli.reports.verdicts.evidence import Built
from hpfit_cli.support.files import write_text


def check_inputs_survive(folder: Path, name: str, inputs: Sequence[Path]) -> None:
    for suffix in ("md", "csv", "tex", "fits.csv"):
        output = folder / f"{name}.{suffix}"
        if output.exists() and any(output.samefile(path) for path in inputs):
            raise InputError(
                f"The table would overwrite the data in {output}. Choose another --out."
            )


def table_of(results: Results) -> Table:
    plan, kind = results.plan, KINDS[results.plan.report]
    notes = table_notes(results, kind.notes(results), kind.counts_proofs)
    usable = any(group.datasets for group in results.groups) or not kind.needs.labels
    table = Table(plan.title, plan.profile, [], notes)
    if usable and (kind.averages_repeats or results.repeats == 1):
        table.panels = kind.panels(results)
    elif usable:
        table.panels = with_seed_ranges(results, kind.panels)
        table.notes += about_seeds(results)
    compare_with_published(results, table)
    shipped = frozenset(m.label for g in results.groups for m in g.methods if m.planned.shipped)
    for panel in table.panels:
        panel.elsewhere = shipped
    return table


def built_from(results: Results) -> Built:
    """Claims are judged on the fits that the table's figures rest on."""
    averages = KINDS[results.plan.report].averages_repeats
    return Built(results if averages else results.at_repeat(1), table_of(results))


def picture_title(plan: Plan) -> str:
    return f"{plan.title} ({plan.profile} profile)"


def write_report(experiment: ExperimentFits, folder: Path) -> tuple[Built, list[Path]]:
    """The rows with their table, and the files written."""
    results, plan = results_of(experiment), experiment.plan
    built, draw = built_from(results), KINDS[plan.report].figures
    table = built.table
    md, csv, tex, fits, png, pdf = (
        folder / f"{plan.name}.{suffix}"
        for suffix in ("md", "csv", "tex", "fits.csv", "png", "pdf")
    )
    if draw is not None and save_picture(picture_title(plan), draw(built.results), png, pdf):
        table.picture = png.name
    write_text(md, formats.as_markdown(table))
    write_text(csv, formats.as_csv(table))
    write_text(tex, as_latex(table, plan.name))
    has_fits = write_fit_rows(fits, results)
    return built, [
        md,
        csv,
        tex,
        *[fits] * has_fits,
        *[png, pdf] * bool(table.picture),
    ]
