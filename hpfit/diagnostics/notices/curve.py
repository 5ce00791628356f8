"""Errors that bend: either a curve, or outliers that have pulled the fit."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.curvature import MOST_ROWS, Bend, find_bend
from hpfit.core.wording import counted, row_ranges
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.notices.terms import advice_to_add
from hpfit.errors import InputError, NoFitError
from hpfit.methods import DEFAULT_METHOD, find_method
from hpfit.methods.running import fit_points

# Against the fit's own scale. Below this, a scale is floating-point rounding.
NEGLIGIBLE = 1e-6


def about_bend(fitted: Assessment) -> str | None:
    sample, rejected = fitted.sample, ~fitted.kept
    roots = None if fitted.weights is None else np.sqrt(fitted.weights)
    if (bend := find_bend(sample.points, fitted.kept, sample.intercept, roots)) is None:
        return None
    cleared, flagged = np.count_nonzero(bend.explained & rejected), np.count_nonzero(rejected)
    # Some methods keep rows that are far off their hyperplane, and would pass for a curve.
    if not (fitted.is_efficient or fitted.is_ols or 2 * cleared > flagged):
        return None
    if not fitted.offers.majority and (misled := _about_outliers(fitted, roots)):
        return misled
    return (
        f"A {_shape(fitted)} does not fit: the errors follow a curve. "
        f"{advice_to_add(bend.term, sample)} With it the scale is {_scale(bend, fitted)}, against "
        f"{fitted.scale:.3g}"
        + f", and {cleared:,} of the {flagged:,} flagged rows fit" * bool(cleared)
        + "."
    )


def _about_outliers(fitted: Assessment, roots: Floats | None) -> str | None:
    """Any few remote rows lie on some curve. So a curve must also show beside a robust fit."""
    sample = fitted.sample
    step = -(-len(sample.used) // MOST_ROWS)
    points = sample.points[::step].take([*fitted.columns, -1], axis=1)
    roots = None if roots is None else roots[::step]
    options, weights = {"fit_intercept": sample.intercept}, None if roots is None else roots**2
    try:
        auto, by_rows = find_method(DEFAULT_METHOD), np.zeros(len(fitted.columns), dtype=bool)
        outliers = fit_points(auto, points, True, options, weights, measured=by_rows).outliers
    except (InputError, NoFitError):
        return None
    if not outliers.any() or find_bend(points, ~outliers, sample.intercept, roots):
        return None
    rows = sample.given.at(sample.used[::step][outliers])
    which = (
        f"{counted(len(rows), 'outlier')} (row{'s' * (len(rows) > 1)} {row_ranges(rows, 10)})"
        if step == 1
        else f"outliers, in about {100 * outliers.mean():.2g}% of the rows"
    )
    return (
        f"The fit may be misled by {which}. Its errors bend, but the other rows lie about a "
        f"{_shape(fitted)}. The method '{DEFAULT_METHOD}' fits those."
    )


def _shape(fitted: Assessment) -> str:
    return "line" if len(fitted.sample.names) == 1 else "hyperplane"


def _scale(bend: Bend, fitted: Assessment) -> str:
    return f"{bend.scale:.3g}" if bend.scale > NEGLIGIBLE * fitted.scale else "about 0"
