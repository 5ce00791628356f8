"""`hpfit.fit`: check the input, then hand it to a method."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from hpfit.deadline import Deadline
from hpfit.methods import DEFAULT_METHOD, find_method, start_method
from hpfit.methods.entry import Method
from hpfit.result import Fit
from hpfit.validation import as_points, checked_option


def fit(
    X: ArrayLike,
    y: ArrayLike | None = None,
    *,
    method: str = DEFAULT_METHOD,
    fit_intercept: bool = True,
    seed: int = 0,
    time_limit: float | None = None,
    **options: Any,
) -> Fit:
    """Fit a hyperplane: a regression of `y` on `X`, or without `y` a general one through `X`.

    Args:
        X: One point a row. For a regression on one predictor, a vector will do.
        y: The response, one value a row.
        method: A name that `hpfit methods` lists.
        fit_intercept: If False, the hyperplane passes through the origin.
        seed: The same seed gives the same fit.
        time_limit: Seconds after which the method returns its best fit so far. It always
            finishes a first one.
        **options: The method's own options, such as `coverage`.

    Raises:
        InputError: The data or an option cannot be used.
    """
    entry = find_method(method, regression=y is not None)
    options |= {"fit_intercept": fit_intercept, "seed": seed, "time_limit": time_limit}
    return fit_with(entry, X, y, options)


def fit_with(method: Method, X: ArrayLike, y: ArrayLike | None, options: Mapping[str, Any]) -> Fit:
    """`fit`, for an entry of the table of methods."""
    method.check_option_names(options, regression=y is not None)
    own = {
        name: checked_option(name, value) for name, value in options.items() if value is not None
    }
    points = as_points(X, y)

    # Importing these compiles their kernels: before the clock starts, and only when first needed.
    from hpfit.problem import Problem

    function = method.load()
    if starter := start_method(method, own, regression=y is not None):
        shared = {"coverage": own.get("coverage")} if "coverage" in starter.options else {}
        own["start"] = partial(starter.load(), **shared)
    problem = Problem(
        points,
        regression=y is not None,
        fit_intercept=own.pop("fit_intercept", True),
        seed=own.pop("seed", 0),
        deadline=Deadline(own.pop("time_limit", None)),
    )
    problem.require_rows(problem.parameters, "A hyperplane")
    return function(problem, **own)
