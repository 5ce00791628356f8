"""The notices about a response, and about a fit."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import chdtri

from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import centred_ranks, correlation, median
from hpfit.core.problem import ROUNDING
from hpfit.core.scatter import Scatter
from hpfit.core.wording import counted
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.notices.curve import about_bend
from hpfit.diagnostics.notices.minority import about_minority
from hpfit.inputs.collinearity import dependencies
from hpfit.methods import DEFAULT_METHOD

SAMPLE_ROWS = 2000
FEWEST_ROWS = 9
# Standard errors: a trend in the spread that chance gives once in 100.
SURE = 2.6
# Fewer kept rows than this were picked for being alike, so they need not show the trend themselves.
TELLING_ROWS = 20
# Neighbouring differences share a row, which widens their rank correlation by this factor.
OVERLAP = 1.2
# With less between the outer thirds of the rows, weights would gain only a few percent.
LEAST_RATIO = 1.5
# A larger one comes of rows that are nearly tied, and its digits mean nothing.
LARGEST_RATIO = 1000
# A smaller reduced χ² would widen the intervals by under a tenth.
LEAST_EXCESS = 1.2

NO_PLANE = (
    "No hyperplane stands out from the other rows. The coefficients are only those of least "
    "squares on all rows, and every row counts as an outlier."
)


def _about_ties(fitted: Assessment) -> str | None:
    y, name = fitted.sample.points[:, -1], fitted.sample.response
    middle = np.partition(y, len(y) // 2)[len(y) // 2]
    tied = int(np.count_nonzero(y == middle))
    if tied == len(y):
        return f"The response '{name}' is constant."
    # A mean that takes in most of the other rows follows no tie.
    is_free = fitted.details.estimand == "mean" and fitted.kept[y != middle].mean() > 0.5
    if 2 * tied > len(y) and not is_free:
        return (
            f"{tied:,} of the {len(y):,} values of '{name}' are tied at {middle:.10g}. A robust "
            "fit may follow those rows alone. If the value is a limit of detection or a code, and "
            "not just rounded, leave its rows out."
        )
    return None


def about_heaps(rows: int) -> str:
    return (
        f"{rows:,} rows are repeats of a point, as when a sensor writes zeros for no reading. A "
        "repeated point supports no hyperplane, so they were left out of the fit."
    )


def about_copies(rows: int) -> str:
    return (
        f"{counted(rows, 'row')} repeat{'s' * (rows == 1)} an earlier one exactly. If they were "
        "entered twice, remove them. They count once in the search and in the intervals."
    )


def about_fit(fitted: Assessment) -> Iterator[tuple[str, str]]:
    """Each notice after its subject, which a sweep of one method raises only once."""
    result, rows = fitted.result, len(fitted.sample.used)
    if fitted.sample.regression and (ties := _about_ties(fitted)):
        yield "ties", ties
    if fitted.offers.penalised:
        return  # The rest read the residuals, which a penalised fit to wide data can make anything.
    if fitted.has_no_plane:
        yield "none", NO_PLANE
        return
    noisy = not fitted.is_exact
    if fitted.sample.regression:
        if level := _about_lost_levels(fitted):
            yield "levels", level
        if noisy and (bend := about_bend(fitted)):
            yield "bend", bend
            return  # A curve would pass for a growing spread, or for several groups.
    if misfit := _about_chi_square(fitted):
        yield "errors", misfit
    of_majority = (
        fitted.offers.majority and fitted.weights is None and fitted.details.shape != "skewed"
    )
    trend = (
        _about_spread(fitted)
        if noisy and not (fitted.offers.ranks or fitted.details.spread)
        else None
    )
    if noisy and of_majority and not trend and (minority := about_minority(fitted)):
        yield "minority", minority
        return  # Any rival is one more blend of several hyperplanes.
    if not noisy:
        exact = int(np.count_nonzero(fitted.residuals == 0))
        if fitted.parameters < exact and (fitted.sample.regression or exact < rows):
            others = ", and any other row is an outlier however near it lies" * (exact < rows)
            yield "exact", f"An exact fit to {exact:,} of {rows:,} rows: its scale is 0{others}."
    elif trend:
        yield "spread", trend
        return  # The rows of small spread would pass for a group of their own.
    if rival := fitted.details.rival:
        message = (
            f"A quite different hyperplane is nearly as good. It has {rival.outliers.sum():,} "
            f"outliers and a scale of {rival.scale:.4g}, against {result.outliers.sum():,} and "
            f"{fitted.scale:.4g}. The data may hold two groups."
        )
        yield "rival", message


def _about_chi_square(fitted: Assessment) -> str | None:
    errors, reduced = fitted.sample.errors, fitted.details.reduced_chi_square
    if errors is None or errors.excess != "none" or reduced is None:
        return None
    freedom = max(np.count_nonzero(fitted.kept) - fitted.parameters, 1)
    if reduced < max(chdtri(freedom, 0.01) / freedom, LEAST_EXCESS):
        return None
    return (
        f"The rows spread more than their errors allow: the reduced χ² is {reduced:.3g}. So the "
        "intervals are too narrow, and good rows may be flagged. Set excess to scatter or factor."
    )


def _about_lost_levels(fitted: Assessment) -> str | None:
    sample, kept = fitted.sample, fitted.kept
    rows = kept.nonzero()[0]
    if not fitted.parameters <= len(rows) < len(kept):
        return None
    # A first look at a few rows spares large data a pass over all of them.
    for some in (rows[:SAMPLE_ROWS], rows):
        X = sample.points.take(some, axis=0).take(fitted.columns, axis=1)
        if not (lost := dependencies(X, sample.intercept)):
            return None
    if len(lost) <= len(dependencies(sample.X[:, fitted.columns], sample.intercept)):
        return None
    involved = dict.fromkeys(at for last, others in lost.items() for at in (*others, last))
    names = " and ".join(repr(sample.names[fitted.columns[at]]) for at in involved)
    return (
        f"Every row that sets {names} apart is flagged as an outlier, as when a whole level is. So "
        "no kept row supports that coefficient, and predictions for such rows mean nothing."
    )


def _about_spread(fitted: Assessment) -> str | None:
    sample, result = fitted.sample, fitted.result
    values: Floats | None
    step = -(-len(sample.used) // SAMPLE_ROWS)
    rows = np.arange(0, len(sample.used), step)
    if sample.regression:
        values = sample.X[::step].copy() @ result.coef
    elif (values := _along_hyperplane(fitted, rows)) is None:
        return None
    order = values.argsort(kind="stable")
    values, rows = values[order], rows[order]
    errors, kept = fitted.weighted_residuals[rows], ~result.outliers[rows]
    if len(rows) < FEWEST_ROWS or abs(trend := _trend(values, errors)) < SURE:
        return None
    # A remote cloud of outliers makes a trend too, but then the kept rows have none.
    needed = min((math.sqrt(np.count_nonzero(kept)) - math.sqrt(TELLING_ROWS)) / 2, SURE)
    if _trend(values[kept], errors[kept]) * np.sign(trend) < needed:
        return None
    first, _, last = map(median, np.array_split(np.abs(np.diff(errors)), 3))
    small, large = (first, last) if trend > 0 else (last, first)
    if large < LEAST_RATIO * small or small <= _rounding(fitted, rows):
        return None
    factor = f"{large / small:.1f}" if large < LARGEST_RATIO * small else f"over {LARGEST_RATIO:,}"
    harm = "good rows may be flagged"
    if not sample.regression and sample.errors is None:
        harm = "the fit may be tilted, its intervals too narrow, and good rows flagged"
    return (
        f"The spread of the errors {'grows' if trend > 0 else 'shrinks'} with the "
        f"{'fitted value' if sample.regression else 'values'}: it differs by a factor of "
        f"{factor} between the lowest and the highest third. So {harm}. "
        f"{_remedy_for_spread(fitted, grows=trend > 0)}."
    )


def _remedy_for_spread(fitted: Assessment, grows: bool) -> str:
    sample = fitted.sample
    takes_them = fitted.offers.majority or fitted.is_ols
    how = f" with a method such as '{DEFAULT_METHOD}'" * (not takes_them)
    if sample.errors is not None:
        remedy = "Check the stated errors"
    elif sample.regression:
        remedy = f"Give {'other ' * (sample.weights is not None)}weights (1 / variance){how}"
    else:
        remedy = f"State each value's error{how}"
        remedy += ", use passing-bablok" * (len(sample.names) == 2 and sample.intercept)
    logged = sample.points[:, -1] if sample.regression else sample.points
    return remedy + ", or take logs" * bool(grows and logged.min() > 0)


def _rounding(fitted: Assessment, rows: Indices) -> float:
    """How far floating point sets apart weighted residuals that are tied."""
    normal = np.append(fitted.result.coef, [1.0] * fitted.sample.regression)
    sizes = np.abs(fitted.sample.points[rows]) @ np.abs(normal)
    roots = 1.0 if fitted.weights is None else np.sqrt(fitted.weights[rows])
    return ROUNDING * median(sizes * roots)


def _along_hyperplane(fitted: Assessment, rows: Indices) -> Floats | None:
    """Each row's place on the axis of most spread within the hyperplane, growing with its size.

    None for a plane among other things, such as a floor: most rows say nothing of its errors.
    """
    normal, kept = fitted.result.coef, ~fitted.result.outliers[rows]
    if fitted.details.found is not None or 2 * np.count_nonzero(kept) <= len(rows):
        return None
    points = fitted.sample.points.take(rows, axis=0)
    points -= np.outer(points @ normal, normal)
    scatter = Scatter(points, np.flatnonzero(kept))
    axis = scatter.greatest_variance_axis()
    return points @ axis * math.copysign(1, scatter.centre @ axis)


def _trend(ascending: Floats, errors: Floats) -> float:
    """Spearman's correlation with the gaps between neighbouring errors, in standard errors.

    Unlike the errors themselves, the gaps do not grow where the hyperplane is off.
    """
    if len(errors) < 5:
        return 0.0
    places, sizes = centred_ranks(ascending[1:]), centred_ranks(np.abs(errors[1:] - errors[:-1]))
    fisher_z = math.atanh((1 - 1e-9) * correlation(places, sizes))
    return fisher_z * math.sqrt(len(places) - 3) / OVERLAP
