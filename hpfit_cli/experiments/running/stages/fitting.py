"""The fit stage."""

import logging
import time
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Mask
from hpfit.errors import BusySeatError, InputError, LicenceError, NoFitError, ShapeError
from hpfit.inputs.sample import sample_of
from hpfit.inputs.stated import with_errors
from hpfit.methods import method_for
from hpfit.methods.entry import Method
from hpfit.methods.running import fit_with, imputes, locate_with, prepared
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.drawing import seed_global_streams
from hpfit_cli.experiments.config.truth_rules import OTHER_PLANE, picks
from hpfit_cli.experiments.planning.tasks import FitTask, Fitting
from hpfit_cli.experiments.running.adapters.base import TIMED, Adapted, ProgramError
from hpfit_cli.experiments.running.workers.isolation import killed_after
from hpfit_cli.experiments.store.environment import peak_memory
from hpfit_cli.experiments.store.plain_values import plain, plain_seconds
from hpfit_cli.experiments.store.records import UNLICENSED, FitRecord, Outcome
from hpfit_cli.support.faults import message_of, printable, reason_of, traceback_of
from hpfit_cli.support.process_settings import set_up_for

# The wait for a licence's seat, which must fit within the allowance for setting up.
SEAT_SECONDS, SEAT_PAUSE = 300.0, 1.0

_warm: set[tuple[Any, bool]] = set()


def fitted(task: FitTask, dataset: Dataset, warm_up: bool = True) -> FitRecord:
    """Whatever goes wrong in the method becomes the row's outcome."""
    if not warm_up:
        _warm.add((task.fitting.method, dataset.regression))
    with task.fitting.in_use():
        return _fitted_or_failed(task, dataset)


def _fitted_or_failed(task: FitTask, dataset: Dataset) -> FitRecord:
    try:
        return _fitted(task, dataset)
    except BaseException as error:  # A worker gets no Ctrl-C, so even that is the method's own.
        outcome, reason = _failure(error)
        trace = printable(error.output) if isinstance(error, ProgramError) else traceback_of(error)
        details = None if outcome == "unsupported" else {"traceback": trace}
        return task.record(outcome, reason=reason, details=details)


def _failure(error: BaseException) -> tuple[Outcome, str]:
    message = message_of(error)
    if isinstance(error, ShapeError):
        return "unsupported", message
    if isinstance(error, NoFitError):
        return "no_solution", message
    if isinstance(error, MemoryError):
        return "out_of_memory", message or "an allocation failed"
    if isinstance(error.__cause__, LicenceError):
        return "failed", f"{UNLICENSED}{message}"
    return "failed", reason_of(error)


def _fitted(task: FitTask, dataset: Dataset) -> FitRecord:
    from hpfit_cli.experiments.planning.truth_protocol import options_from_truth, picked_responses

    # A warning for each of a thousand fits would bury the progress. The rows keep their details.
    logging.getLogger("hpfit").setLevel(logging.ERROR)
    fitting, other = task.fitting, {}
    options = fitting.options | options_from_truth(dataset, fitting.uses_truth)
    fit, seconds = _once_a_seat_is_free(task, dataset, options)
    if not (locates := fitting.method.locates):
        if not (np.isfinite(fit.coef).all() and np.isfinite(fit.intercept)):
            raise InputError("its coefficients are not finite")
        if picks(fitting.uses_truth) and not dataset.regression:
            fit, second = picked_responses(dataset, fit)
            if not np.array_equal(second.coef, fit.coef):
                other = {OTHER_PLANE: _hyperplane(second)}
    details, is_users = fit.details, fitting.method.external
    if not is_users:
        details = details.without_bulk()
    elif fitting.method.each_response:
        details = replace(details, candidates=None)
    return task.record(
        "fitted",
        seconds=plain_seconds(seconds),
        peak_memory=peak_memory(),
        status=fit.status,
        lower_bound=fit.lower_bound,
        scores=other,
        details=plain(details.as_dict(), masks_as_rows=not is_users),
        **_hyperplane(fit) | ({"intercept": None} if locates else {}),
    )


def _hyperplane(fit: Answer) -> dict[str, Any]:
    parts = {"objective": fit.objective, "intercept": fit.intercept, "coef": fit.coef}
    return plain(parts | {"outliers": fit.outliers})


def _once_a_seat_is_free(
    task: FitTask, dataset: Dataset, options: dict[str, Any]
) -> tuple[Answer, float]:
    """Each try has the whole time limit, so waiting for a solver's licence is off the clock."""
    given_up = time.monotonic() + SEAT_SECONDS
    while True:
        try:
            return _timed_fit(task, dataset, options)
        except InputError as error:
            if not isinstance(error.__cause__, BusySeatError) or time.monotonic() > given_up:
                raise
        time.sleep(SEAT_PAUSE)


def _timed_fit(task: FitTask, dataset: Dataset, options: dict[str, Any]) -> tuple[Answer, float]:
    fitting = task.fitting
    for plug_in in fitting.plug_ins:
        plug_in.load()  # Off the clock, since an R process may have to start again.
    method = method_for(fitting.method, dataset.points, dataset.regression, intercept=True)
    prepared(method, fitting.options, dataset.regression)
    _warm_up(fitting, dataset.regression)
    options = options | {"seed": task.seed, "time_limit": fitting.time_limit}
    return _call(fitting, dataset, options, task.seed)


def _call(
    fitting: Fitting, dataset: Dataset, options: dict[str, Any], seed: int
) -> tuple[Answer, float]:
    """Nothing that a user's code changes, in its options or in the process, outlasts this."""
    method, stated = fitting.method, dataset.stated_errors
    if method.external and not method.locates:
        options = {name: stated[name] for name in stated if name in method.options} | options
    if fitting.plug_ins:
        options = deepcopy(options)
        seed_global_streams(seed)
    TIMED.clear()
    with set_up_for(*fitting.plug_ins), killed_after(fitting.kill_after):
        began = time.perf_counter()
        fit = _run(fitting, dataset, options)
        return fit, sum(TIMED) if TIMED else time.perf_counter() - began


def _run(fitting: Fitting, dataset: Dataset, options: dict[str, Any]) -> Answer:
    if fitting.method.locates:
        return locate_with(fitting.method, dataset.points, options)
    method, stated, errors = fitting.method, dataset.stated_errors, None
    if not method.external and (excess := options.get("excess")) is not None:
        sample = sample_of(*dataset.arguments(), intercept=True)
        errors = with_errors(sample, excess=excess, **stated).errors
    if (rows := _complete_rows(dataset, method, options)) is None:
        return fit_with(method, *dataset.arguments(), options, errors)
    X, y = replace(dataset, points=dataset.points[rows]).arguments()
    fit, outliers = fit_with(method, X, y, options, errors), np.zeros(len(rows), dtype=bool)
    outliers[rows] = fit.outliers
    return replace(fit, outliers=outliers)


def _complete_rows(dataset: Dataset, method: Method, options: dict[str, Any]) -> Mask | None:
    """Those that a method gets, if the data have gaps and it does not impute."""
    if imputes(method, options) or not np.isnan(dataset.points.sum()):
        return None
    return ~np.isnan(dataset.points.sum(axis=1))


def _warm_up(fitting: Fitting, regression: bool) -> None:
    """A first call pays for paging in libraries, which would swamp the time of a small fit."""
    method = fitting.method
    if (method, regression) in _warm:
        return
    _warm.add((method, regression))
    points = np.random.default_rng(0).standard_normal((20, 3))
    small = Dataset(points, None, regression, extras={"x_errors": 1.0})
    options = {
        k: v for k, v in fitting.options.items() if method.external or k in ("solver", "excess")
    }
    if "coverage" in options:
        options["coverage"] = 15
    with suppress(BaseException):  # The real fit reports a fault.
        for _ in range(method.adapter.warm_ups if isinstance(method, Adapted) else 1):
            _call(fitting, small, options | {"time_limit": min(fitting.time_limit, 0.2)}, 0)
