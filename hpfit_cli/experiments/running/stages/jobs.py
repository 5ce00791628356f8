"""One fit and the scores that it lacks, as a worker gets them."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from hpfit_cli.collections.checksum import Checksum, agree, checksum
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.experiments.planning.tasks import FitTask, Scoring, Whole
from hpfit_cli.experiments.running.stages.data import (
    SETUP_ALLOWANCE,
    GeneratorError,
    loaded,
    redrawn_differently,
    require_loadable,
)
from hpfit_cli.experiments.running.stages.fitting import fitted
from hpfit_cli.experiments.store.records import FitRecord, Record

if TYPE_CHECKING:
    from hpfit_cli.metrics.views import Data

# A metric gets the method's time limit, and at least this many seconds.
METRIC_SECONDS = 60.0
# Among a fit's details, where another machine would draw its dataset otherwise.
_DATA_SEEN = "data_checksum"


@dataclass(frozen=True, slots=True)
class FitJob:
    """With a `stored` fit it only scores. `checksum` is the dataset's, as it was measured."""

    task: FitTask
    scorings: tuple[Scoring, ...]
    checksum: Checksum | None = None
    stored: FitRecord | None = None

    @property
    def whole(self) -> Whole:
        return self.task.dataset.whole

    @property
    def kind(self) -> Hashable:
        return self.task.fitting, self.stored is None

    @property
    def owner(self) -> str:
        return self.task.fitting.owner

    @property
    def metric_seconds(self) -> float:
        return max(self.task.fitting.kill_after, METRIC_SECONDS)

    @property
    def timeout(self) -> float:
        users = sum(each.metric.folder is not None for each in self.scorings)
        return SETUP_ALLOWANCE + self.task.fitting.kill_after + users * self.metric_seconds


def fit_and_score(job: FitJob, sent: Dataset | None) -> Iterator[list[Record]]:
    """The fit goes out first, so that a metric which crashes cannot lose it."""
    from hpfit_cli.experiments.running.stages.scoring import scored  # Compiles kernels.

    task, fit, scorings = job.task, job.stored, job.scorings
    try:
        data = loaded(task.dataset, sent)
    except GeneratorError:  # It gave one when it was measured.
        raise redrawn_differently(task.dataset) from None
    if job.checksum is not None and not agree(job.checksum, _checksum(data)):
        raise redrawn_differently(task.dataset)
    varies = task.dataset.is_drawn and not task.dataset.is_repeatable
    if fit and varies and not agree((fit.details or {}).get(_DATA_SEEN, ()), _checksum(data)):
        fit, scorings = None, (*scorings, *task.scorings)
    for plug_in in (*(() if fit else task.fitting.plug_ins), *(s.metric for s in scorings)):
        if plug_in.folder is not None:
            require_loadable(plug_in)
    if fit is None:
        fit = fitted(task, data.dataset)
        if varies:
            fit = replace(fit, details={**(fit.details or {}), _DATA_SEEN: _checksum(data)})
        yield [fit]
        if fit.outcome == "out_of_memory":
            raise MemoryError  # Which retires this process.
    if fit.outcome == "fitted":
        yield [*scored(fit, data, scorings, job.metric_seconds)]


@lru_cache(maxsize=1)
def _checksum(data: "Data") -> Checksum:
    return checksum(data.dataset)
