"""Building an experiment's report and writing its files."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.records import Plan, ReportKind
from hpfit_cli.experiments.store import Store
from hpfit_cli.files import write_text
from hpfit_cli.reports import (
    contamination,
    dataset_tables,
    fit_tables,
    formats,
    gamma_figure,
    location_tables,
    quantile_tables,
    residuals,
    sweeps,
    time_figure,
    traces,
)
from hpfit_cli.reports.evidence import Built
from hpfit_cli.reports.fit_rows import fit_rows, rows_as_csv
from hpfit_cli.reports.notes import table_notes
from hpfit_cli.reports.results import Results, load_results
from hpfit_cli.reports.table import Panel, Table

PANELS: dict[ReportKind, Callable[[Results], list[Panel]]] = {
    "accuracy": fit_tables.accuracy,
    "ratios": fit_tables.ratios,
    "robustness": fit_tables.robustness,
    "quantile": quantile_tables.quantile,
    "relative-accuracy": quantile_tables.relative_accuracy,
    "early-stop": traces.early_stop,
    "bounds": traces.bounds,
    "quantile-against-trimmed": gamma_figure.panels,
    "sweep": sweeps.panels,
    "contamination": contamination.panels,
    "residuals": residuals.panels,
    "location-error": location_tables.squared_error,
    "location-bias": location_tables.bias,
    "centres": location_tables.centres,
    "flagged": fit_tables.flagged,
    "summary": dataset_tables.summary,
    "datasets": dataset_tables.each_dataset,
    "size-classes": dataset_tables.size_classes,
    "imbalance": dataset_tables.imbalance,
    "time-against-size": time_figure.trends,
}
PICTURES: dict[ReportKind, Callable[[Results, list[Path]], None]] = {
    "time-against-size": time_figure.draw,
    "bounds": traces.draw_bounds,
    "quantile-against-trimmed": gamma_figure.draw,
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


def write_report(store: Store, plan: Plan) -> tuple[Built, list[Path]]:
    """The rows with their table, and the files written beside the store."""
    results = load_results(store, plan)
    table = Table(plan.title, plan.profile, PANELS[plan.report](results), table_notes(results))
    if plan.published is not None:
        table.compare_with(plan.published)

    def path(suffix: str) -> Path:
        return store.path.parent / f"{plan.name}.{suffix}"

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
