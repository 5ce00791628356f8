"""The functions that a user calls. Each checks its input, and hands it to a method."""

import sys
from collections import ChainMap
from collections.abc import Mapping
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from hpfit.core.stated import Excess
from hpfit.errors import InputError
from hpfit.inputs.formula_text import FormulaText
from hpfit.inputs.frames import as_its_type, as_labels, as_numbers, frame_of, header_of
from hpfit.inputs.options import checked_option
from hpfit.inputs.sample import Sample, inform, sample_of, warn
from hpfit.inputs.stated import with_errors
from hpfit.inputs.weights import as_weights, with_weights
from hpfit.methods import (
    DEFAULT_LOCATOR,
    DEFAULT_METHOD,
    find_locator,
    find_method,
    require_weighted,
)
from hpfit.methods.entry import Method
from hpfit.methods.running import checked_options, imputes, locate_with, require_imputing
from hpfit.result import Fit, Location


def fit(
    X: ArrayLike,
    y: ArrayLike | None = None,
    *,
    method: str = DEFAULT_METHOD,
    weights: ArrayLike | None = None,
    x_errors: ArrayLike | Mapping[str, ArrayLike] | None = None,
    y_errors: ArrayLike | None = None,
    correlations: ArrayLike | Mapping[tuple[str, str], ArrayLike] | None = None,
    excess: Excess | None = None,
    impute: bool | None = None,
    fit_intercept: bool = True,
    seed: int = 0,
    time_limit: float | None = None,
    **options: Any,
) -> Fit:
    """Fit a hyperplane: a regression of `y` on `X`, or without `y` a general one through `X`.

    A predictor that earlier ones determine is left out with a warning, and its coefficient is 0.

    Args:
        X: One point a row: an array or a DataFrame. For a regression on one predictor, a vector
            will do. A DataFrame keeps its names, and in a regression its text and categorical
            columns become dummies. No value may be missing, unless you `impute`.
        y: The response, one value a row.
        method: A name that `hpfit methods` lists, or your own "module:function".
        weights: For a regression, each row's precision: the inverse of its error's variance, up to
            a common factor. A row of weight 0 is left out. `hpfit methods` says which take them.
        x_errors: The standard deviation of each value of `X`: one for all, one for each column,
            one for each cell, or a dict by column. 0 marks an exact column. "auto", "ols" and
            "pca" take stated errors.
        y_errors: Those of `y`: one for all, or one for each row.
        correlations: Those of the errors within a row: one for all, or one for each row. If more
            than two columns have errors, a dict by pair, as in `{("a", "y"): rho}`, where
            other pairs have 0; or a matrix with `y` last, one for all rows or one for each. Errors
            and correlations from pandas are matched to the rows by label.
        excess: What explains any spread beyond the stated errors: an intrinsic "scatter" (the
            default), a common "factor" on them, or "none".
        impute: If True, a regression by "auto" keeps the rows that lack a predictor, and fills it
            in from the others. So do its predictions, and its intervals allow for that.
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
    options |= _imputing(entry, impute, y is not None)
    intercept = checked_options(entry, options, y is not None).get("fit_intercept", True)
    precision: dict[str, Any] = {"weights": weights, "x_errors": x_errors, "y_errors": y_errors}
    precision |= {"correlations": correlations, "excess": excess}
    sample = sample_of(X, y, intercept, entry.takes_any_shape, imputes(entry, options))
    return _fit_sample(entry, sample, options, precision)


def fit_formula(
    formula: str,
    data: Any,
    *,
    method: str = DEFAULT_METHOD,
    weights: ArrayLike | str | None = None,
    x_errors: ArrayLike | str | Mapping[str, ArrayLike | str] | None = None,
    y_errors: ArrayLike | str | None = None,
    correlations: ArrayLike | str | Mapping[tuple[str, str], ArrayLike | str] | None = None,
    excess: Excess | None = None,
    impute: bool | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    **options: Any,
) -> Fit:
    """Fit a model that is written as a formula, such as "y ~ dose + I(dose**2) + C(site)".

    Rows that lack a value in a column of the formula are left out, with a warning, unless you
    `impute`. The other arguments and the errors are those of `fit`.

    Args:
        formula: In formulaic's grammar. "- 1" drops the intercept, and without a left side the fit
            is a general one. It may use your own functions and constants. It runs as Python, so
            never take one from a source that you do not trust.
        data: A DataFrame, or a dict of columns.
        weights: As for `fit`, or the name of their column, which "." then does not stand for.
        x_errors: As for `fit`, or column names as for `weights`. They are the errors of the terms,
            so of log(x) and not of x.
        y_errors: Likewise.
        correlations: Likewise.
    """
    from hpfit.inputs.formulas import sample_of_formula

    if (header := header_of(data)) is None:
        raise InputError("A formula needs named columns: a DataFrame, or a dict of columns.")
    if "fit_intercept" in options:
        raise InputError("A formula says itself whether it has an intercept: '- 1' drops it.")
    text = FormulaText.of(formula, [str(name) for name in header])
    entry = find_method(method, text.regression)
    options |= {"seed": seed, "time_limit": time_limit} | _imputing(entry, impute, text.regression)
    checked_options(entry, options, text.regression)
    names = list(text.stand_ins if text.has_dot else text.named)

    def looked_up(given: Any) -> Any:
        if isinstance(given, Mapping):
            return {term: looked_up(each) for term, each in given.items()}
        if not isinstance(given, str) or entry.external:
            return given
        if given in names and given not in text.named:
            names.remove(given)
        return frame_of(data, {given: as_numbers}).columns[given]

    precision = looked_up({"weights": weights, "x_errors": x_errors, "y_errors": y_errors})
    precision |= {"correlations": looked_up(correlations), "excess": excess}
    readers = dict.fromkeys(names, as_its_type) | dict.fromkeys(text.labels, as_labels)
    frame = frame_of(data, {name: partial(read, warn=warn) for name, read in readers.items()})
    caller = sys._getframe(1)
    scope = ChainMap(dict(caller.f_locals), caller.f_globals)
    sample = sample_of_formula(text, frame, scope, warn, imputes(entry, options))
    return _fit_sample(entry, sample, options, precision)


def _imputing(method: Method, impute: Any, regression: bool) -> dict[str, Any]:
    """Every method can do without it. To a user's own function it is an option like any other."""
    if impute is None or not (method.external or checked_option("impute", impute)):
        return {}
    if not method.external:
        require_imputing(method, regression)
    return {"impute": impute}


def _fit_sample(
    method: Method, sample: Sample, options: dict[str, Any], precision: dict[str, Any]
) -> Fit:
    from hpfit.core.first_use import compile_unless_small, postponing  # These import Numba.

    if method.external:  # To its own function they are options.
        options = options | {name: each for name, each in precision.items() if each is not None}
    else:
        if (weights := precision.pop("weights")) is not None:
            require_weighted(method, sample.regression)
            weights = as_weights(sample.aligned(weights, "weights"), len(sample.given))
            sample = with_weights(sample, weights, inform)
        sample = with_errors(sample, **precision)
    with postponing():
        compile_unless_small(
            sample.points.shape, method.runs_uncompiled and not options["time_limit"]
        )
        from hpfit.diagnostics.fitter import Fitter, speaks_of_every_column

        every_column = method.takes_any_shape or speaks_of_every_column(options)
        return Fitter(sample, every_column, method.offers.penalised).fit(method, options).as_fit()


def segment(
    X: ArrayLike,
    *,
    planes: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    **options: Any,
) -> list[Fit]:
    """Find hyperplane after hyperplane among the rows of `X`, until what remains has none.

    Args:
        X: One point a row, as for a general `fit`.
        planes: Stop at this many.
        seed: The same seed gives the same planes.
        time_limit: Seconds after which the planes so far are returned.
        **options: Those of the method "dominant", such as `threshold`.

    Returns:
        A Fit for each hyperplane, the fullest first. Its `outliers` are all the rows that
            are not its own, and no row belongs to two.
    """
    from hpfit.diagnostics.segmentation import segmented  # This compiles kernels.

    options |= {"seed": seed, "time_limit": time_limit}
    checked = checked_options(find_method("dominant"), options, regression=False)
    sample = sample_of(X, None, checked.get("fit_intercept", True))
    return [plane.as_fit() for plane in segmented(sample, planes, options)]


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
    options |= {"seed": seed, "time_limit": time_limit}
    return locate_with(find_locator(method), X, options).as_location()
