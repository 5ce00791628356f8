"""Running an entry of the table of methods on plain arrays, as experiments do."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hpfit.answer import Answer
from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.stated import StatedErrors
from hpfit.errors import InputError, suggestion
from hpfit.inputs.options import checked_option
from hpfit.inputs.ranges import are_moderate, refusing_overflow, require_in_range
from hpfit.inputs.validation import as_cloud, as_points
from hpfit.methods import METHODS, method_for, require_with_errors, start_method
from hpfit.methods.entry import COMMON_OPTIONS, Method
from hpfit.result import Fit

# A proof can take years, so an exact method without a time limit gets this one.
PROOF_SECONDS = 60.0


def fit_with(
    method: Method,
    X: ArrayLike,
    y: ArrayLike | None,
    options: Mapping[str, Any],
    errors: StatedErrors | None = None,
) -> Answer:
    points = as_points(X, y, missing=imputes(method, options))
    return fit_points(method, points, y is not None, options, errors=errors)


def mends_cells(method: Method) -> bool:
    """Whether its regression keeps the rest of a row whose cell is wild, or if asked, missing."""
    return "impute" in method.options and not method.external


def imputes(method: Method, options: Mapping[str, Any]) -> bool:
    return mends_cells(method) and bool(options.get("impute"))


def require_imputing(method: Method, regression: bool) -> None:
    if not regression:
        raise InputError("impute fills in a regression's predictors, and a general fit has none.")
    if not mends_cells(method):
        names = ", ".join(name for name, each in METHODS.items() if mends_cells(each))
        raise InputError(
            f"Method '{method.name}' cannot impute missing values. These can: {names}."
        )


def without_impute(options: Mapping[str, Any], has_gaps: bool) -> dict[str, Any]:
    """The options of a method that has turned to another, since the data are wide."""
    if has_gaps:
        raise InputError(
            "There are too few rows to impute so many predictors. Fill the missing values, or "
            "leave out their columns."
        )
    return {name: value for name, value in options.items() if name != "impute"}


def fit_points(
    method: Method,
    points: Floats,
    regression: bool,
    options: Mapping[str, Any],
    weights: Floats | None = None,
    errors: StatedErrors | None = None,
    measured: Mask | None = None,
) -> Answer:
    """The method's own answer, for points that have been checked. It keeps none of the data.

    `measured` are the predictors that may have wild cells of their own, if not all.
    """
    checked = checked_options(method, options, regression)
    fit_intercept, seed = checked.pop("fit_intercept", True), checked.pop("seed", 0)
    time_limit = checked.pop("time_limit", PROOF_SECONDS if method.proves else None)
    if errors is not None:
        checked.pop("excess", None)
        method = replace(method, function=require_with_errors(method, checked))
        checked["errors"] = errors
    elif (other := method_for(method, points, regression, fit_intercept)) is not method:
        method, checked = other, without_impute(checked, bool(np.isnan(points).any()))
    if impute := imputes(method, checked):
        require_imputing(method, regression)
    function = prepared(method, checked, regression)

    # These compile kernels, so only when first needed.
    from hpfit.core.problem import Problem
    from hpfit.core.threads import without_blas_threads
    from hpfit.core.weighting import Weighting
    from hpfit.methods.cells.method import fit_by_cells

    problem = Problem(points, regression, fit_intercept, seed, Deadline(time_limit))
    method.require_shape(problem)
    # A user's own function knows its own range.
    known = np.nan_to_num(points) if impute else points
    moderate = method.external or are_moderate(known, weights, errors and errors.deviations)
    if not moderate:
        require_in_range(known, fit_intercept)

    def solve(problem: Problem, weights: Floats | None) -> Answer:
        if weights is None:
            return function(problem)
        if method.offers.penalised:  # Weighting would make the intercept a slope, and penalise it.
            return function(problem, weights=weights)
        weighting, start = Weighting(problem, weights), checked.get("start")
        scaled = {"start": weighting.scaled_start(start)} if isinstance(start, Fit) else {}
        return weighting.restored_fit(function(weighting.problem, **scaled))

    with refusing_overflow(moderate), without_blas_threads() if method.threaded else nullcontext():
        if not (mends_cells(method) and regression and errors is None):
            return solve(problem, weights)
        return fit_by_cells(solve, problem, weights, impute, measured)


def locate_with(method: Method, X: ArrayLike, options: Mapping[str, Any]) -> Answer:
    from hpfit.methods.location.cloud import Cloud

    checked = checked_options(method, options, regression=False)
    points, seed, time_limit = as_cloud(X), checked.pop("seed", 0), checked.pop("time_limit", None)
    if not (moderate := are_moderate(points)):
        require_in_range(points, centred=True)
    function = prepared(method, checked, regression=False)
    with refusing_overflow(moderate):
        return function(Cloud(points, seed, Deadline(time_limit)))


def checked_options(method: Method, options: Mapping[str, Any], regression: bool) -> dict[str, Any]:
    """The options that are not None, once they and the start's are known to be valid."""
    method.check_option_names(options, regression)
    given = {name: value for name, value in options.items() if value is not None}
    checked = [
        name for name in options if not method.external or name in (*COMMON_OPTIONS, "coverage")
    ]
    given |= {name: checked_option(name, given[name]) for name in checked if name in given}
    if method.external:
        return {name: None for name in options if method.takes_none and name not in checked} | given
    if given.get("solver", "auto") not in (solvers := ("auto", *method.solvers)):
        raise InputError(
            f"Unknown solver '{given['solver']}'. {suggestion(given['solver'], solvers)}"
        )
    if starter := start_method(method, given, regression):
        given["start_options"] = checked_options(
            starter, given.get("start_options", {}), regression
        )
        of_all = (*COMMON_OPTIONS, *["impute"] * mends_cells(starter))
        if shared := [name for name in of_all if name in given["start_options"]]:
            raise InputError(
                f"A start shares the fit's {shared[0]}, so start_options cannot set it."
            )
    return given


def prepared(method: Method, checked: Mapping[str, Any], regression: bool) -> Callable[..., Any]:
    """The method with its options, loaded and compiled so that none of that is on the clock."""
    from hpfit.core.interpreting import compile_postponed

    compile_postponed()
    options = dict(checked)
    start_options = options.pop("start_options", {})
    if mends_cells(method):  # `fit_points` does that for it.
        options.pop("impute", None)
    if starter := start_method(method, checked, regression):
        inherited = {
            name: checked[name]
            for name in ("coverage", "solver")
            if name in checked and name in starter.own_options(regression)
        }
        start = prepared(starter, inherited | start_options, regression)

        def checked_start(problem: Any) -> Any:
            starter.require_shape(problem)
            return start(problem)

        options["start"] = checked_start
    if checked.get("brooks_chinneck"):
        import hpfit.methods.quantile.as_run  # noqa: F401
    if method.uses_solver:
        from hpfit.optimization.mixed_integer.solvers import start_process

        start_process(checked.get("solver", "auto"))
    return partial(method.load(), **options)
