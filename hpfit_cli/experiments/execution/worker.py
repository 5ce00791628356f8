"""What runs inside a worker process."""

import logging
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hpfit.errors import BusySeatError, InputError, LicenceError, NoFitError, ShapeError
from hpfit.methods.running import fit_with, locate_with, prepared
from hpfit.result import Fit, Location
from hpfit_cli.collections.dataset import Dataset, task_of
from hpfit_cli.experiments.environment import peak_memory
from hpfit_cli.experiments.execution.isolation import killed_after
from hpfit_cli.experiments.records import BY_INLIERS, UNLICENSED, DatasetRecord, FitRecord
from hpfit_cli.experiments.tasks import DatasetTask, FitTask

if TYPE_CHECKING:
    from hpfit_cli.experiments.scoring import Scorer

_OWN_FIELDS = ("objective", "intercept", "coef")
# Details that would outweigh the rest of a row, and that no table reads.
_UNSTORED = ("candidates", "hyperplanes", "outlyingness", "robustness", "weights")
# The wait for a licence's seat, which must fit within the pool's allowance for setting up.
SEAT_SECONDS, SEAT_PAUSE = 300.0, 1.0

_loaded: dict[str, Dataset] = {}
_warm: set[tuple[str, bool]] = set()


def measure(task: DatasetTask) -> DatasetRecord:
    from hpfit_cli.experiments.scoring import Scorer  # Compiles kernels, so only in a worker.

    dataset = load(task)
    try:
        bounds = Scorer(dataset).bounds()
    except InputError as error:
        raise InputError(f"Dataset '{task.source.name}': {error}") from None
    return DatasetRecord(
        key=task.key,
        name=task.source.name,
        task=task_of(dataset),
        rows=dataset.points.shape[0],
        columns=dataset.points.shape[1],
        inliers=int(dataset.inliers.sum()),
        facts=dict(dataset.facts),
        **bounds,
    )


def fit_and_score(task: FitTask) -> FitRecord:
    from hpfit_cli.experiments.scoring import Scorer

    # A warning for each of a thousand fits would bury the progress. The rows keep their details.
    logging.getLogger("hpfit").setLevel(logging.ERROR)
    dataset = load(task.dataset)
    scorer = Scorer(dataset)
    options = task.options | scorer.options_from_truth(task.uses_truth)
    try:
        fit, seconds = _once_a_seat_is_free(task, dataset, options)
        if isinstance(fit, Location):
            coef, intercept, scores = fit.center, None, scorer.location_scores(fit)
        else:
            if not (np.isfinite(fit.coef).all() and np.isfinite(fit.intercept)):
                return task.record("failed", reason="its coefficients are not finite")
            fit = scorer.apply_truth(fit, task.uses_truth)
            coef, intercept = fit.coef, fit.intercept
            scores = _scores(scorer, fit, task, options)
            if "pick-response" in task.uses_truth:
                other = scorer.nearest_to_inliers(fit)
                if not np.array_equal(other.coef, fit.coef):
                    own = {name: getattr(other, name) for name in _OWN_FIELDS}
                    scores[BY_INLIERS] = own | {"scores": _scores(scorer, other, task, options)}
    except ShapeError as error:
        return task.record("unsupported", reason=str(error))
    except NoFitError as error:
        return task.record("no_solution", reason=str(error))
    except MemoryError as error:
        return task.record("out_of_memory", reason=str(error) or "an allocation failed")
    except (Exception, SystemExit) as error:
        if isinstance(error.__cause__, LicenceError):
            return task.record("failed", reason=f"{UNLICENSED}{error}")
        return task.record("failed", reason=f"{type(error).__name__}: {error}")
    return task.record(
        "fitted",
        seconds=seconds,
        peak_memory=peak_memory(),
        status=fit.status,
        objective=fit.objective,
        lower_bound=fit.lower_bound,
        scores=_plain(scores),
        intercept=intercept,
        coef=_plain(coef),
        outliers=_plain(fit.outliers),
        details=_plain({key: value for key, value in fit.details.items() if key not in _UNSTORED}),
    )


def _scores(scorer: "Scorer", fit: Fit, task: FitTask, options: dict[str, Any]) -> dict[str, Any]:
    scores = scorer.scores(fit, options.get("coverage"))
    return scores | ({"rows": scorer.row_scores(fit)} if task.keeps_rows else {})


def elsewhere(
    function: Callable[[Any], Any], task: DatasetTask | FitTask, data: Dataset | None
) -> Any:
    """Run a task on another machine, with the data that it cannot get there."""
    if data is not None:
        _hold(task.dataset if isinstance(task, FitTask) else task, data)
    if isinstance(task, FitTask) and task.method.external and replace(task).code != task.code:
        raise InputError(
            f"A worker lacks '{task.method.function}', or has other code for it. Install the same "
            "module on every worker."
        )
    return function(task)


def load(task: DatasetTask) -> Dataset:
    if task.key not in _loaded:
        _loaded.clear()
        _hold(task, task.source.load())
    return _loaded[task.key]


def _hold(task: DatasetTask, dataset: Dataset) -> None:
    dataset.points.flags.writeable = False  # The next method gets the same array.
    _loaded.clear()
    _loaded[task.key] = dataset


def _once_a_seat_is_free(
    task: FitTask, dataset: Dataset, options: dict[str, Any]
) -> tuple[Fit | Location, float]:
    """Each try has the whole time limit, so waiting for a solver's licence is off the clock."""
    given_up = time.monotonic() + SEAT_SECONDS
    while True:
        try:
            return _timed_fit(task, dataset, options)
        except InputError as error:
            if not isinstance(error.__cause__, BusySeatError) or time.monotonic() > given_up:
                raise
        time.sleep(SEAT_PAUSE)


def _timed_fit(
    task: FitTask, dataset: Dataset, options: dict[str, Any]
) -> tuple[Fit | Location, float]:
    prepared(task.method, task.options, dataset.regression)
    if (task.method.function, dataset.regression) not in _warm:
        with killed_after(task.kill_after):
            _warm_up(task, dataset.regression)
    options = options | {"seed": task.seed, "time_limit": task.time_limit}
    with killed_after(task.kill_after):
        began = time.perf_counter()
        fit = _run(task, dataset, options)
        return fit, time.perf_counter() - began


def _run(task: FitTask, dataset: Dataset, options: dict[str, Any]) -> Fit | Location:
    if task.method.locates:
        return locate_with(task.method, dataset.points, options)
    return fit_with(task.method, *dataset.arguments(), options)


def _warm_up(task: FitTask, regression: bool) -> None:
    """A first call pays for paging in libraries, which would swamp the time of a small fit."""
    _warm.add((task.method.function, regression))
    points = np.random.default_rng(0).standard_normal((20, 3))
    small = Dataset(points, np.ones(len(points), dtype=bool), regression)
    options = {name: task.options[name] for name in ("solver",) if name in task.options}
    with suppress(Exception):  # The real fit reports any fault.
        _run(task, small, options | {"time_limit": min(task.time_limit, 0.2)})


def _plain(value: Any) -> Any:
    """For JSON. A mask becomes the numbers of its rows, from 1."""
    if isinstance(value, np.ndarray | np.generic):
        is_mask = value.ndim == 1 and value.dtype == bool
        return (np.flatnonzero(value) + 1 if is_mask else value).tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
