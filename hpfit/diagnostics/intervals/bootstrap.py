"""Percentile intervals, from refitting whole rows or clusters drawn with replacement."""

import logging
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import median
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.estimable import estimable
from hpfit.diagnostics.intervals.dependence import Dependence
from hpfit.diagnostics.intervals.general import solved_for
from hpfit.diagnostics.intervals.inference import Inference, within_unit_length
from hpfit.diagnostics.intervals.theory import (
    allows_for_clusters,
    general_intervals,
    uncertainty_of,
)
from hpfit.errors import InputError, NoFitError
from hpfit.inputs.options import FEWEST_RESAMPLES
from hpfit.methods import find_method
from hpfit.methods.running import fit_points

# If a greater share of the resamples lack a term, it rests on about four rows or clusters at most.
MOST_LACKING = 0.005
# Resamples of an exact fit or of rounded data stick at one value, whatever the truth. They do if
# more than `MOST_TIED` of them agree to this share of theory's interval.
TIED, MOST_TIED = 1e-3, 0.1


def bootstrap(
    fit: Assessment,
    turns: Iterable[object],
    level: float,
    clusters: Indices | None,
    solved: int | None,
) -> Inference:
    """One resample a turn. Where resamples cannot show a term's error, theory has the last word."""
    if fit.options is None:
        raise InputError("This Fit cannot be bootstrapped: its options could not be pickled.")
    random, draws, tried = np.random.default_rng(fit.options.get("seed") or 0), [], 0
    with _without_warnings():
        for _, rows in zip(turns, _resamples(random, fit.entries, clusters), strict=False):
            tried += 1
            try:
                draws.append(_draw(fit, rows))
            except (InputError, NoFitError):
                continue
    estimates = np.append(fit.result.intercept, fit.result.coef)
    if solved is None:
        estimates[np.delete(np.arange(1, len(estimates)), fit.columns)] = np.nan
    else:
        estimates = solved_for(estimates, solved)
        draws = [solved_for(draw, solved) for draw in draws if draw[solved + 1]]

    figures = np.full((len(estimates), 4), np.nan)
    figures[:, 0] = estimates
    theory, is_whole = _by_theory(fit, level, clusters, solved)
    for term, values in enumerate(np.transpose(draws)):
        usable, width = values[~np.isnan(values)], np.ptp(theory[term, 2:])
        is_thin = len(usable) < (1 - MOST_LACKING) * tried
        if len(usable) < FEWEST_RESAMPLES or np.isnan(width) or (is_thin and not is_whole):
            continue
        ends = np.quantile(usable, [(1 - level) / 2, (1 + level) / 2])
        is_stuck = np.mean(np.abs(usable - median(usable)) < TIED * width) > MOST_TIED
        figures[term, 1:] = usable.std(ddof=1), *ends
        if (is_thin or is_stuck) and np.ptp(ends) < width:
            figures[term, 1:] = theory[term, 1:]
    if fit.sample.regression or solved is not None:
        return Inference(figures, level, len(draws), resampled=True)
    angle = math.nan
    if not np.isnan(figures[1:, 1]).all():
        # From the chord, since a cosine loses the digits of a small angle.
        chords = np.linalg.norm(np.array(draws)[:, 1:] - estimates[1:], axis=1)
        angle = math.degrees(2 * math.asin(np.quantile(chords, level) / 2))
    return Inference(within_unit_length(figures, angle), level, len(draws), True, angle)


def _by_theory(
    fit: Assessment, level: float, clusters: Indices | None, solved: int | None
) -> tuple[Floats, bool]:
    """The figures without a bootstrap, and whether they could allow for the clusters."""
    allowed = clusters if allows_for_clusters(fit) else None
    if fit.sample.regression:
        inference = uncertainty_of(fit, Dependence(allowed, False)).intervals(level)
    else:
        inference = general_intervals(fit, level, allowed, solved)
    return inference.figures, allowed is clusters


def as_series(resampled: Inference, independent: Floats, serial: Inference) -> Inference:
    """Resamples have no order, so each interval is stretched as much as that stretches theory's."""
    figures, estimates = resampled.figures, resampled.figures[:, :1]
    stretches = np.diff(serial.figures[:, 2:]) / np.diff(independent[:, 2:])
    figures[:, 1] *= serial.figures[:, 1] / independent[:, 1]
    figures[:, 2:] = estimates + stretches * (figures[:, 2:] - estimates)
    return resampled._replace(memory=serial.memory)


def _resamples(
    random: np.random.Generator, entries: Indices, clusters: Indices | None
) -> Iterator[Indices]:
    """A row is drawn with its copies."""
    rows, distinct = len(entries), np.flatnonzero(entries)
    while clusters is None:
        drawn = distinct[random.integers(len(distinct), size=len(distinct))]
        yield np.repeat(drawn, entries[drawn])
    count = clusters.max() + 1
    while True:
        times = np.bincount(random.integers(count, size=count), minlength=count)
        yield np.repeat(np.arange(rows), times[clusters])


def _draw(fit: Assessment, rows: Indices) -> Floats:
    """The intercept and the coefficients. What these rows do not determine is NaN."""
    sample, free, known = fit.sample, fit.columns, np.append(0, fit.columns + 1)
    points = sample.points[rows]
    if sample.regression:
        chosen, meant = estimable(points[:, free], sample.intercept)
        free, known = free[chosen], known[meant]
        if not len(free):
            raise InputError("No predictor varies in this resample.")
    columns, cells = [*free, *[-1] * sample.regression], fit.mended
    if len(cells.rows):  # Each resample finds and fills its own.
        points = sample.points.copy()
        points[cells.rows, cells.columns] = cells.given
        points = points[rows]
    again = fit_points(
        find_method(fit.method),
        points.take(columns, axis=1),
        sample.regression,
        fit.options or {},
        None if sample.weights is None else sample.weights[rows],
        sample.errors and sample.errors.of_rows(rows).of_columns(columns),
        # Repeated rows would make a tail look wild.
        sample.measured[free] & (not np.isnan(cells.given).all()),
    )
    if again.details.interrupted:
        raise KeyboardInterrupt
    terms, draw = np.full((2, len(sample.names) + 1), np.nan)
    terms[np.append(0, free + 1)] = np.append(again.intercept, again.coef)
    draw[known] = terms[known]
    return draw if sample.regression else draw * math.copysign(1, draw[1:] @ fit.result.coef)


@contextmanager
def _without_warnings() -> Iterator[None]:
    """The fit has given its own, and a resample's would bury them."""
    logger = logging.getLogger("hpfit")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
