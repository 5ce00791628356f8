"""Every kind of report: what it needs of a config and its data, its panels, and its figures."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from hpfit_cli.experiments.config.vocabulary import ReportKind
from hpfit_cli.experiments.planning.report_needs import Needs
from hpfit_cli.reports.comparison import figures as comparison_figures
from hpfit_cli.reports.comparison import tables as comparison
from hpfit_cli.reports.figures import contamination, gamma, residuals, sweeps, times, traces
from hpfit_cli.reports.figures.drawing import Sheet
from hpfit_cli.reports.measures import MEASURES, Measure, metrics_of
from hpfit_cli.reports.results import Results
from hpfit_cli.reports.tables import datasets, fits, locations, notes, quantiles
from hpfit_cli.reports.tables.table import Panel


@dataclass(frozen=True)
class Kind:
    """Attributes:
    figures: The sheets of its picture, if it has one.
    notes: What it has to say besides the notes of every table.
    quality: Which of `MEASURES` tells how good a fit is, if one does.
    profiles: The report page shows performance profiles of that.
    counts_proofs: Its tables say how searches ended, so no note counts those that were stopped.
    averages_repeats: If not, it shows the first seed, and the range over them all.
    """

    panels: Callable[[Results], list[Panel]]
    needs: Needs = field(default_factory=Needs)
    figures: Callable[[Results], Iterable[Sheet]] | None = None
    notes: Callable[[Results], list[str]] = lambda _: []
    quality: str | None = None
    profiles: bool = False
    counts_proofs: bool = False
    averages_repeats: bool = False

    def measures(self, results: Results) -> list[Measure]:
        """What an experiment's fits are judged by, the chief one first."""
        return [*([MEASURES[self.quality]] if self.quality else ()), *metrics_of(results)]


_CENTRES, _NO_METHODS = Needs(methods="centres"), Needs(methods=None)
_SOLVERS = ("mio-cb", "mio-bm")

KINDS: dict[ReportKind, Kind] = {
    "comparison": Kind(
        comparison.panels,
        Needs(keys=("baseline", "limit", "best", "ratio"), labels=False),
        comparison_figures.figures,
        comparison.notes,
        averages_repeats=True,
    ),
    "accuracy": Kind(
        fits.accuracy, Needs(keys=("contests",)), notes=notes.about_r, quality="R", profiles=True
    ),
    "ratios": Kind(fits.ratios, notes=notes.about_r, quality="R"),
    "robustness": Kind(
        fits.robustness, quality="inlier-error ratio", profiles=True, averages_repeats=True
    ),
    "quantile": Kind(
        quantiles.quantile,
        Needs(keys=("pairs",), one_coverage=True),
        notes=notes.about_best_gamma,
        quality="γ",
        profiles=True,
        counts_proofs=True,
    ),
    "relative-accuracy": Kind(
        quantiles.relative_accuracy,
        Needs(one_coverage=True),
        notes=notes.about_best_gamma,
        quality="γ",
        profiles=True,
        counts_proofs=True,
    ),
    "early-stop": Kind(traces.early_stop, Needs(one_of=_SOLVERS), counts_proofs=True),
    "bounds": Kind(traces.bounds, Needs(proofs=True), traces.figures, counts_proofs=True),
    "quantile-against-trimmed": Kind(
        gamma.panels, Needs(one_of=(*_SOLVERS, "exact-lqs")), gamma.figures, counts_proofs=True
    ),
    "sweep": Kind(
        sweeps.panels,
        Needs(keys=("sweep_points",), sweeps=True),
        sweeps.figures,
        counts_proofs=True,
    ),
    "contamination": Kind(
        contamination.panels, Needs(facts=("nu",)), contamination.figures, quality="bias"
    ),
    "residuals": Kind(residuals.panels, Needs(residuals=True), residuals.figures),
    "location-error": Kind(locations.squared_error, _CENTRES, quality="squared error"),
    "location-bias": Kind(locations.bias, _CENTRES, quality="squared error"),
    "centres": Kind(locations.centres, _CENTRES),
    "flagged": Kind(fits.flagged, Needs(one_of=("cb",), alone=True)),
    "summary": Kind(datasets.summary, _NO_METHODS),
    "datasets": Kind(datasets.each_dataset, _NO_METHODS),
    "size-classes": Kind(datasets.size_classes, _NO_METHODS),
    "imbalance": Kind(datasets.imbalance, Needs(methods=None, facts=("imbalance",))),
    "time-against-size": Kind(times.trends, figures=times.figures),
}
NEEDS = {name: kind.needs for name, kind in KINDS.items()}
