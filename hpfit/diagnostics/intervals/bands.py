"""Intervals about a regression's predictions, and the readings that go back through them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.order import median
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.inference import Noise, Uncertainty, t_quantile
from hpfit.errors import InputError
from hpfit.inputs.sample import inform
from hpfit.inputs.weights import as_new_weights

# How far beyond the standards a reading is looked for, in their spans: on a line, and on a curve.
LINE_REACH, CURVE_REACH = 1e6, 0.5
PROBES, HALVINGS = 512, 56


@dataclass(frozen=True)
class Band:
    fit: Assessment
    uncertainty: Uncertainty
    level: float

    @cached_property
    def _noise(self) -> Noise:
        return self.uncertainty.noise(self.level)

    def edges(
        self, X: Floats, weights: Floats | None, doubts: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """Less the fitted values: for new responses of these weights, or else for the fit.

        `doubts` are the variances that cells which were filled in add to the fitted values.
        """
        _, variances, freedoms = self.uncertainty.of(np.column_stack([np.ones(len(X)), X]))
        reach = t_quantile(freedoms, self.level) * np.sqrt(variances + doubts)
        if weights is None:
            return -reach, reach
        spreads = self.fit.spreads(X)
        below, middle, above = self._noise
        shift = middle * spreads / np.sqrt(np.where(weights > 0, weights, np.inf))
        with np.errstate(divide="ignore"):
            spreads /= np.sqrt(weights)
        return shift - np.hypot(reach, below * spreads), shift + np.hypot(reach, above * spreads)


def new_weights(fit: Assessment, given: Any, values: Floats) -> Floats:
    """The weights that `Band.edges` needs for new responses near these values."""
    if given is not None:
        given = as_new_weights(given, len(values))
    if fit.sample.errors is None:
        fitted = fit.sample.points[:, -1] - fit.residuals
        old = (
            fit.sample.weights
            if fit.details.spread or fit.details.precisions is None
            else fit.weights
        )
        return _usual_weights(fitted, old, values) if given is None else given
    if given is None:
        return np.full(len(values), fit.scale**-2)
    factor = 1.0 if fit.details.factor is None else fit.details.factor
    with np.errstate(divide="ignore"):
        return 1 / (factor**2 / given + (fit.details.scatter or 0.0) ** 2)


def _usual_weights(fitted: Floats, weights: Floats | None, values: Floats) -> Floats:
    """For new rows of these fitted values, from the fitted values and weights of the old ones."""
    if weights is None or weights.min() == weights.max():
        return np.full(len(values), 1.0 if weights is None else weights[0])
    places, first, inverse = np.unique(fitted, return_index=True, return_inverse=True)
    spreads = weights[first] ** -0.5
    steps = np.diff(spreads)
    follows = len(steps) and np.allclose(weights[first][inverse], weights)
    if not follows or steps.min() * steps.max() < 0:
        inform("The new rows have no weights, so each is taken to be as precise as the median row.")
        return np.full(len(values), median(weights))
    inform("The new rows have no weights, so each gets that of the rows with its fitted value.")
    end = -1 if steps.sum() > 0 else 0  # Beyond this end the spread goes on growing.
    growth = (spreads[-1] - spreads[0]) / (places[-1] - places[0])
    beyond = np.maximum(growth * (values - places[end]), 0)
    return (np.interp(values, places, spreads) + beyond) ** -2.0


def inverse(band: Band, readings: Floats, weights: Floats) -> dict[str, Floats]:
    """The values of the one predictor whose prediction interval holds each reading.

    On a line these are Fieller's (1954) limits. An end that the data do not bound is infinite.
    """
    fit = band.fit
    terms, ends = _curve(fit)

    def heights(X: Floats) -> Floats:
        return fit.result.intercept + X @ fit.result.coef

    rising = 1.0 if np.diff(heights(terms(ends)))[0] >= 0 else -1.0

    def crossing(edge: float, low: Floats, high: Floats) -> Floats:
        """Where each reading is passed by the band's first edge (1), the fit, or its last edge."""

        def is_past(at: Floats) -> Floats:
            X = terms(at)
            offsets = band.edges(X, weights)[edge * rising > 0] if edge else 0.0
            # An interval holds its own estimate, even where a quantile lies outside a narrow band.
            return np.sign(
                rising * (heights(X) - readings) + edge * np.maximum(edge * rising * offsets, 0)
            )

        before, after = is_past(low), is_past(high)
        # Halving this measure finds a place to the same share of its distance from the standards.
        centre, span = ends.mean(), np.ptp(_standards(fit))
        low, high = np.arcsinh((low - centre) / span), np.arcsinh((high - centre) / span)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            past = is_past(np.clip(centre + span * np.sinh(middle), *ends)) > 0
            low, high = np.where(past, low, middle), np.where(past, middle, high)
        found = centre + span * np.sinh((low + high) / 2)
        found = np.where(before > 0, -np.inf, np.where(after < 0, np.inf, found))
        return np.where(np.isnan(before + after), np.nan, found)

    first, last = np.full(len(readings), ends[0]), np.full(len(readings), ends[1])
    fitted = crossing(0, first, last)
    found = np.isfinite(fitted)
    if (lost := np.count_nonzero(np.isinf(fitted))) > 0:
        inform(f"The calibration does not reach {lost:,} of the readings, so they get no value.")
    middle = np.where(found, fitted, ends.mean())
    columns = {
        "fitted": fitted,
        "low": crossing(1, first, middle),
        "high": crossing(-1, middle, last),
    }
    return {name: np.where(found, values, np.nan) for name, values in columns.items()}


def _standards(fit: Assessment) -> Floats:
    return fit.sample.X[:, 0] if fit.sample.along is None else fit.sample.along


def _curve(fit: Assessment) -> tuple[Callable[[Floats], Floats], Floats]:
    """The terms at any values of the predictor, and ends between which the fit does not turn."""
    sample, standards = fit.sample, _standards(fit)
    if sample.encoding.offset is not None:
        raise InputError("predict_inverse takes no formula with an offset.")
    if sample.along is None and (len(sample.names) > 1 or sample.encoding.levels):
        raise InputError(
            "predict_inverse needs a regression on one column of numbers. Its formula may have "
            "several terms of that column, as in y ~ x + I(x**2)."
        )
    ends, span = np.array([standards.min(), standards.max()]), np.ptp(standards)
    if not span or not fit.result.coef.any():
        raise InputError("The fit is flat, so a reading says nothing of the predictor.")
    if sample.along is None or np.array_equal(sample.X, standards[:, np.newaxis]):
        return lambda at: at[:, np.newaxis], ends + LINE_REACH * span * np.array([-1, 1])

    def terms(at: Floats) -> Floats:
        return sample.encoding.matrix({sample.encoding.sources[0]: at})

    def is_steady(between: Floats) -> bool:
        steps = np.diff(terms(np.linspace(between[0], between[1], PROBES)) @ fit.result.coef)
        return bool((steps > 0).all() or (steps < 0).all())

    if not is_steady(ends):
        raise InputError("The curve turns among the standards, so a reading may have two values.")
    for outwards in np.diag([-span, span]):
        for share in CURVE_REACH / 2.0 ** np.arange(16):
            with suppress(InputError):  # A logarithm or a spline ends somewhere.
                if is_steady(ends + share * outwards):
                    ends = ends + share * outwards
                    break
    return terms, ends
