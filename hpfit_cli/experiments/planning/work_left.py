"""Which fits and scores a run has yet to make."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hpfit.errors import InputError, suggestion
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import FitTask, Scoring
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import FAILURES
from hpfit_cli.support.plug_ins import PlugIn


@dataclass(frozen=True)
class Redo:
    """Attributes:
    labels: If any, only these methods are run.
    refit: What is stored is made again.
    failed: What failed is.
    """

    labels: Collection[str] = ()
    refit: bool = False
    failed: bool = False

    def takes(self, task: FitTask) -> bool:
        return not self.labels or any(label in self.labels for label in task.labels)

    def check_labels(self, experiments: Sequence[Experiment]) -> None:
        rows = [row for each in experiments for row in each.plan.groups[0].methods]
        known = dict.fromkeys(label for row in rows for label in (str(row.entry), row.label))
        for label in (label for label in self.labels if label not in known):
            raise InputError(f"--method: there is no method '{label}'. {suggestion(label, known)}")


class Work(NamedTuple):
    """The scores that a task lacks, and whether it lacks its fit too."""

    task: FitTask
    scorings: tuple[Scoring, ...]
    needs_fit: bool

    @property
    def plug_ins(self) -> list[PlugIn]:
        fitting = self.task.fitting.plug_ins if self.needs_fit else ()
        return [*fitting, *(scoring.metric for scoring in self.scorings)]


def pending_work(
    experiments: Sequence[Experiment], store: Store | None, redo: Redo
) -> dict[str, Work]:
    """By the fit's key. Rows and experiments that share a fit share its entry."""
    tasks = [task for each in experiments for task in each.fits]
    chosen = dict.fromkeys(task.key for task in tasks if redo.takes(task))
    outcomes = store.outcomes(chosen) if store and not redo.refit else {}
    scored = store.scored(outcomes, with_notes=not redo.failed) if store else {}
    work: dict[str, Work] = {}
    for task in (task for task in tasks if task.key in chosen):
        outcome, lacking = outcomes.get(task.key), task.scorings
        needs_fit = outcome is None or (redo.failed and outcome in FAILURES)
        if not needs_fit:
            has = scored.get(task.key, ())
            lacking = tuple(s for s in lacking if outcome == "fitted" and s.key not in has)
        if task.key in work:
            lacking = tuple({s.key: s for s in (*work[task.key].scorings, *lacking)}.values())
        if needs_fit or lacking:
            work[task.key] = Work(task, lacking, needs_fit)
    return work
