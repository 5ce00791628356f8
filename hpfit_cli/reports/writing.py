"""Building an experiment's report and writing its files."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.records import Plan, ReportKind
from hpfit_cli.experiments.store import Store
from hpfit_cli.reports.figures import contamination, gamma, residuals, sweeps, times, traces
from hpfit_cli.reports.results import Results, load_results
from hpfit_cli.reports.tables import datasets, fits, formats, locations, quantiles
from hpfit_cli.reports.tables.fit_rows import fit_rows, rows_as_csv
from hpfit_cli.reports.tables.notes import table_notes
from hpfit_cli.reports.tables.table import Panel, Table
from hpfit_cli.reports.verdicts.evidence import Built
from hpfit_cli.support.files import write_text

PANELS: dict[ReportKind, Callable[[Results], list[Panel]]] = {
    "accuracy": fits.accuracy,
    "ratios": fits.ratios,
    "robustness": fits.robustness,
    "quantile": quantiles.quantile,
    "relative-accuracy": quantiles.relative_accuracy,
    "early-stop": traces.early_stop,
    "bounds": traces.bounds,
    "quantile-against-trimmed": gamma.panels,
    "sweep": sweeps.panels,
    "contamination": contamination.panels,
    "residuals": residuals.panels,
    "location-error": locations.squared_error,
    "location-bias": locations.bias,
    "centres": locations.centres,
    "flagged": fits.flagged,
    "summary": datasets.summary,
    "datasets": datasets.each_dataset,
    "size-classes": datasets.size_classes,
    "imbalance": datasets.imbalance,
    "time-against-size": times.trends,
}
PICTURES: dict[ReportKind, Callable[[Results, list[Path]], None]] = {
    "time-against-size": times.draw,
    "bounds": traces.draw_bounds,
    "quantile-against-trimmed": gamma.draw,
    "sweep": sweeps.draw,
    "contamination": contamination.draw,
    "residuals": residuals.draw,
}


def check_inputs_survive(folder: Path, name: str, inputs: Sequence[Path]) -> None:
    for suffix in ("md", "csv", "tex", "fits.csv"):
        output = folder / f"{name}.{suffix}"
        if output.exists() and any(output.samefile(path) for path in inputs):
            raise InputError(
                f"The table would overwrite the data in {output}. Choose another --out."
            )


def write_report(store: Store, plan: Plan, folder: Path) -> tuple[Built, list[Path]]:
    """The rows with their table, and the files written."""
    results = load_results(store, plan)
    table = Table(plan.title, plan.profile, PANELS[plan.report](results), table_notes(results))
    if plan.published is not None:
        table.compare_with(plan.published)

    def path(suffix: str) -> Path:
        return folder / f"{plan.name}.{suffix}"

    pictures = []
    if plan.report in PICTURES:
        pictures = [path("png"), path("pdf")]
        PICTURES[plan.report](results, pictures)
        table.picture = pictures[0].name
    texts = {
        path("md"): formats.as_markdown(table),
        path("csv"): formats.as_csv(table),
        path("tex"): formats.as_latex(table),
    }
    if rows := fit_rows(results):
        texts[path("fits.csv")] = rows_as_csv(rows)
    for target, text in texts.items():
        write_text(target, text)
    return Built(results, table), [*texts, *pictures]
