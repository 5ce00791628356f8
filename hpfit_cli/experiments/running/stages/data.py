"""The data stage."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from hpfit.errors import InputError
from hpfit_cli.collections.checksum import checksum
from hpfit_cli.collections.dataset import Dataset, task_of
from hpfit_cli.experiments.planning.tasks import DatasetTask, Whole
from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.support.faults import reason_of, traceback_of
from hpfit_cli.support.fingerprint import ChangedError
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.process_settings import set_up_for
from hpfit_cli.support.study_folders import UnsentError, is_remote
from hpfit_cli.support.tracing import code_digest

if TYPE_CHECKING:
    from hpfit_cli.metrics.views import Data

# Seconds that the supervisor's backstop allows for starting, loading and compiling.
SETUP_ALLOWANCE = 600

# The last of each, since a dataset's jobs come together.
_wholes: dict[str, Dataset] = {}
_views: dict[str, "Data"] = {}


class GeneratorError(Exception):
    """A generator gave no dataset. That costs its own rows, and no others."""

    def __init__(self, error: BaseException) -> None:
        super().__init__(f"the generator gave no dataset: {reason_of(error)}")
        self.traceback = traceback_of(error)


def redrawn_differently(task: DatasetTask) -> ChangedError:
    return ChangedError(
        f"{task.source.name} is not the dataset that it was, though its generator's code, seed and "
        "parameters are the same. A generator must take all random numbers from `rng`. To accept "
        "the new data and fit them, give --refit."
    )


@cache
def require_loadable(plug_in: PlugIn) -> None:
    """It loaded for planning, so a fault now is the worker's, and must not become a row."""
    try:
        with plug_in.in_use(), set_up_for(plug_in):
            if is_remote():  # Its packages may not be the client's.
                plug_in.recorder.tell_packages(plug_in.digest_of)
    except InputError as error:
        raise ChangedError(
            f"A worker lacks '{plug_in.reference}' as it was when the run began "
            f"({str(error).rstrip('.')}). If you edited it, run the same command again. On a "
            "cluster, every worker needs the same programs and packages."
        ) from None


def loaded(task: DatasetTask, sent: Dataset | None = None) -> "Data":
    """`sent` is the whole dataset, where a worker cannot get it itself."""
    from hpfit_cli.metrics.views import Data  # Compiles kernels, so only in a worker.

    if task.key not in _views:
        _views.clear()
        try:
            if task.whole.key not in _wholes:
                _wholes.clear()
                _wholes[task.whole.key] = sent or task.whole.load()
            dataset = task.cut_from(_wholes[task.whole.key])
        except (ChangedError, UnsentError, MemoryError):
            raise
        except BaseException as error:
            if task.whole.generator is not None:
                raise GeneratorError(error) from None
            if isinstance(error, InputError) and task.whole.key in _wholes:
                raise InputError(f"Dataset '{task.source.name}': {error}") from None
            raise
        dataset.points.flags.writeable = False  # The next method gets the same array.
        _views[task.key] = Data(dataset)
    return _views[task.key]


def forget_loaded() -> None:
    _wholes.clear()
    _views.clear()


def measuring_code() -> str:
    return code_digest("hpfit_cli.metrics.views", "hpfit_cli.collections.checksum")


@dataclass(frozen=True)
class MeasureJob:
    """`code` is that of `measuring_code`. With `needs_bounds`, a file that has none is an error."""

    task: DatasetTask
    code: str
    needs_bounds: bool
    timeout = SETUP_ALLOWANCE
    owner = ""

    @property
    def whole(self) -> Whole:
        return self.task.whole

    @property
    def kind(self) -> Hashable:
        source = self.task.source
        return getattr(source, "collection", None), self.whole.generator

    def record(self, task: str = "", rows: int = 0, columns: int = 0, **more: Any) -> DatasetRecord:
        dataset_task = self.task
        more.setdefault("parameters", dataset_task.parameters)
        return DatasetRecord(
            *(dataset_task.key, dataset_task.source.name, task, rows, columns),
            fold=dataset_task.fold.number if dataset_task.fold else None,
            whole=dataset_task.whole.key if dataset_task.whole.key != dataset_task.key else None,
            code=self.code,
            **more,
        )


def measure(job: MeasureJob, sent: Dataset | None) -> Iterator[DatasetRecord]:
    from hpfit_cli.metrics.views import MissingError

    task = job.task
    if task.is_drawn:
        forget_loaded()  # So that a second draw is one.
    if task.whole.generator is not None:
        require_loadable(task.whole.generator)
    try:
        data = loaded(task, sent)
    except GeneratorError as failure:
        yield job.record(failure=str(failure), traceback=failure.traceback)
        return
    dataset = data.dataset
    measures: dict[str, Any] = {
        "facts": dict(dataset.facts),
        "parameters": dict(dataset.parameters),
    }
    if dataset.inliers is not None:
        measures["inliers"] = data.inlier_count
    try:
        if dataset.location:
            measures["bnd2"] = 0.0
        else:
            if dataset.points.shape[1] < 2:
                raise InputError(
                    f"Dataset '{task.source.name}' needs 2 columns of numbers or more."
                )
            measures |= data.error_bounds._asdict()
    except MissingError as error:
        if job.needs_bounds and not task.is_drawn:
            raise InputError(f"Dataset '{task.source.name}': {error}.") from None
    if task.is_repeatable:
        measures["checksum"] = checksum(dataset)
    yield job.record(task_of(dataset), *dataset.points.shape, **measures)
    if task.is_drawn:
        forget_loaded()
