"""Which theory gives a fit its intervals."""

from dataclasses import replace

import numpy as np

from hpfit.core.arrays import Indices
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.dependence import Dependence
from hpfit.diagnostics.intervals.general import from_principal_axes, from_regression
from hpfit.diagnostics.intervals.inference import Inference, Uncertainty
from hpfit.diagnostics.intervals.refit import Refit
from hpfit.errors import InputError
from hpfit.inputs.encoding import Dummies
from hpfit.inputs.order import apparent_order


def allows_for_clusters(fit: Assessment) -> bool:
    return not fit.offers.ranks and (fit.sample.regression or fit.sample.errors is not None)


def uncertainty_of(fit: Assessment, dependence: Dependence) -> Uncertainty:
    """For a regression. The imports compile kernels that most fits never need."""
    clusters, order = dependence
    if fit.offers.ranks:
        from hpfit.diagnostics.intervals.ranks import Ranks

        if order:
            raise InputError(f"The intervals of '{fit.method}' cannot allow for an order.")
        _refuse(clusters)
        return Ranks(fit)
    if fit.sample.errors is not None:
        from hpfit.diagnostics.intervals.stated import stated_refit

        refit = stated_refit(fit, clusters)
    else:
        refit = Refit(fit, clusters)
    # Least squares keeps to the textbook, unless it is told otherwise.
    if clusters is None and order is None and not fit.is_ols:
        order = apparent_order(fit.sample, np.flatnonzero(fit.kept & (fit.entries > 0)))
    if order:
        refit.allow_for(order)
    return refit


def general_intervals(
    fit: Assessment, level: float, clusters: Indices | None, solved: int | None
) -> Inference:
    coef = fit.result.coef
    if fit.sample.errors is None and not fit.offers.ranks:
        _refuse(clusters)
        tilted = from_principal_axes(
            fit.problem, fit.kept | (fit.offers.least_squares == "general")
        )
        return (
            tilted.as_unit_normal(coef, level) if solved is None else tilted.solved(solved, level)
        )
    spreads = np.ptp(fit.sample.X, axis=0)
    spreads[spreads == 0] = spreads.max() or 1.0  # A constant column may be the hyperplane itself.
    column = int(np.argmax(np.abs(coef) * spreads))
    column = column if solved is None else solved
    uncertainty = uncertainty_of(_as_regression(fit, column), Dependence(clusters, False))
    if solved is None:
        return from_regression(uncertainty, column, len(coef)).as_unit_normal(coef, level)
    return uncertainty.intervals(level)


def _refuse(clusters: Indices | None) -> None:
    if clusters is not None:
        raise InputError(
            "This fit allows for clusters only in a bootstrap, which draws them whole."
        )


def _as_regression(fit: Assessment, column: int) -> Assessment:
    """The same hyperplane solved for that column, with any excess made part of the errors."""
    sample, result, width = fit.sample, fit.result, len(fit.sample.names)
    others = [at for at in range(width) if at != column]
    errors = fit.whole_errors and fit.whole_errors.of_columns([*others, column])
    unit = -result.coef[column]
    sample = replace(
        sample,
        points=sample.points.take([*others, column], axis=1),
        response=sample.names[column],
        encoding=Dummies.none([sample.names[at] for at in others], width - 1),
        errors=errors,
    )
    result = result.with_details(scale=fit.scale / abs(unit), scatter=None, factor=None)
    result = replace(result, coef=result.coef[others] / unit, intercept=result.intercept / unit)
    return Assessment(sample, fit.method, None, result, np.arange(width - 1))
