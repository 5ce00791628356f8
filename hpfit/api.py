"""`hpfit.fit` and `hpfit.locate`: check the input, then hand it to a method."""

from typing import Any

from numpy.typing import ArrayLike

from hpfit.methods import DEFAULT_LOCATOR, DEFAULT_METHOD, find_locator, find_method
from hpfit.methods.running import fit_with, locate_with
from hpfit.result import Fit, Location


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
        method: A name that `hpfit methods` lists, or your own "module:function".
        fit_intercept: If False, the hyperplane passes through the origin.
        seed: The same seed gives the same fit.
        time_limit: Seconds after which the method returns its best fit so far. It always
            finishes a first one. An exact method gets 60 by default; `math.inf` lifts that.
        **options: The method's own options, such as `coverage`.

    Raises:
        InputError: The data or an option cannot be used.
        NoFitError: A solver without a start found no hyperplane in time.
    """
    entry = find_method(method, regression=y is not None)
    options |= {"fit_intercept": fit_intercept, "seed": seed, "time_limit": time_limit}
    return fit_with(entry, X, y, options, advise=True)


def locate(
    X: ArrayLike,
    *,
    method: str = DEFAULT_LOCATOR,
    seed: int = 0,
    time_limit: float | None = None,
    **options: Any,
) -> Location:
    """Find the centre of the rows of `X`, despite outliers. The arguments are as for `fit`.

    Distances add up over the columns, so those should be in comparable units.
    """
    return locate_with(find_locator(method), X, options | {"seed": seed, "time_limit": time_limit})
