"""Which metrics score an experiment's fits."""

from dataclasses import replace
from functools import cache

from hpfit.errors import InputError
from hpfit_cli.experiments.config.entries import MetricEntry
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.config.report_kinds import Kind
from hpfit_cli.experiments.config.truth_rules import takes_other_plane
from hpfit_cli.experiments.planning.method_rows import Row
from hpfit_cli.experiments.planning.tasks import Scoring
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.store.records import FIT_COLUMNS, PlannedMetric
from hpfit_cli.metrics import CENTRE_SCORES, MEASURES, PLANE_SCORES, ROW_SCORES
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.process_settings import set_up_for
from hpfit_cli.support.yaml_scalars import with_flags

Scorings = dict[str, Scoring]


class MetricChoice:
    def __init__(self, file: ConfigFile, needs: Kind, versions: Versions) -> None:
        self._needs = needs
        self._named: Scorings = {}
        self.planned: list[PlannedMetric] = []
        for index, entry in enumerate(file.config.metric_entries()):
            with file.errors_at("metrics", index):
                self._named[entry.title] = _scoring(file, entry, versions)
            built_in = MEASURES.get(entry.metric)
            best = entry.best or (built_in.best if built_in else "low")
            ratio = bool(built_in and built_in.ratio) if entry.ratio is None else entry.ratio
            given = entry.model_dump(include={"limit", "target", "shown"})
            self.planned.append(PlannedMetric(name=entry.title, best=best, ratio=ratio, **given))

    def of(self, row: Row) -> tuple[Scorings, Scorings]:
        """The measures of the papers' tables, and the config's metrics."""
        other_plane = takes_other_plane(row.entry.uses_truth)
        references = CENTRE_SCORES if row.method.locates else PLANE_SCORES
        references = references | (ROW_SCORES if self._needs.residuals else {})
        named = self._named.items()
        return (
            {name: _built_in(reference, other_plane) for name, reference in references.items()},
            {
                name: replace(each, other_plane=True) if other_plane else each
                for name, each in named
            },
        )


@cache
def _built_in(reference: str, other_plane: bool = False) -> Scoring:
    return Scoring(PlugIn(reference), other_plane=other_plane, any_value=True)


def _scoring(file: ConfigFile, entry: MetricEntry, versions: Versions) -> Scoring:
    if entry.title in FIT_COLUMNS and entry.title != entry.metric:
        raise InputError(f"the table of fits has a column '{entry.title}'. Give it another label.")
    if entry.metric in MEASURES:
        if entry.options or entry.depends:
            raise InputError(f"{entry.metric} takes neither options nor depends.")
        return Scoring(PlugIn(MEASURES[entry.metric].reference))
    metric = PlugIn(entry.metric, file.folder("metrics").resolve(), tuple(entry.depends))
    with set_up_for(metric):
        metric.check_arguments(("fit", "data"), entry.options)
    return Scoring(versions.pinned(metric), with_flags(entry.options, metric.flags()))
