"""Building an experiment's report and writing its files."""

from pathlib import Path

from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.experiments.store.scored_fits import ExperimentFits
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.ownership import check_replaceable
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


def report_files(plan: Plan, folder: Path) -> list[Path]:
    """All that `write_report` may write."""
    pictures = ("png", "pdf") if KINDS[plan.report].figures else ()
    return [folder / f"{plan.name}.{end}" for end in ("md", "csv", "tex", "fits.csv", *pictures)]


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
    results = results_of(experiment)
    plan, built = results.plan, built_from(results)
    table, draw = built.table, KINDS[plan.report].figures
    check_replaceable(files := report_files(plan, folder))
    md, csv, tex, fits, *pictures = files
    if draw is not None and save_picture(picture_title(plan), draw(built.results), *pictures):
        table.picture = pictures[0].name
    write_text(md, formats.as_markdown(table))
    write_text(csv, formats.as_csv(table))
    write_text(tex, as_latex(table, plan.name))
    has_fits = write_fit_rows(fits, results)
    return built, [md, csv, tex, *[fits] * has_fits, *pictures * bool(table.picture)]
