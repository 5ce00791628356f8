"""Percentile intervals, from refitting whole rows drawn with replacement."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.problem import Problem
from hpfit.details import Details
from hpfit.diagnostics.intervals.inference import Inference, estimable, within_unit_length
from hpfit.errors import InputError, NoFitError
from hpfit.inputs.options import FEWEST_RESAMPLES
from hpfit.result import Fit


def bootstrap(
    problem: Problem,
    weights: Floats | None,
    estimates: Floats,
    refit: Callable[..., Fit],
    turns: Iterable[object],
    level: float,
) -> Inference:
    """One resample a turn. `estimates` are the fit's intercept and then its coefficients."""
    random, draws = np.random.default_rng(problem.seed), []
    with _without_warnings():
        for _ in turns:
            rows = random.integers(problem.rows, size=problem.rows)
            again = partial(refit, weights=None if weights is None else weights[rows])
            try:
                draws.append(_draw(problem, problem.points[rows], estimates, again))
            except (InputError, NoFitError):
                continue

    figures = np.full((len(estimates), 4), np.nan)
    figures[:, 0] = estimates
    for term, values in enumerate(np.transpose(draws)):
        usable = values[~np.isnan(values)]
        if len(usable) >= FEWEST_RESAMPLES:
            ends = np.quantile(usable, [(1 - level) / 2, (1 + level) / 2])
            figures[term, 1:] = usable.std(ddof=1), *ends
    if problem.regression:
        return Inference(figures, level, len(draws), resampled=True)
    angle = math.nan
    if len(draws) >= FEWEST_RESAMPLES:
        # From the chord, since a cosine loses the digits of a small angle.
        chords = np.linalg.norm(np.array(draws)[:, 1:] - estimates[1:], axis=1)
        angle = math.degrees(2 * math.asin(np.quantile(chords, level) / 2))
    return Inference(within_unit_length(figures, angle), level, len(draws), True, angle)


def _draw(
    problem: Problem, points: Floats, estimates: Floats, refit: Callable[[Floats], Fit]
) -> Floats:
    def terms_on(resample: Floats) -> Floats:
        again = refit(resample)
        if Details.of(again.details).interrupted:
            raise KeyboardInterrupt
        return np.append(again.intercept, again.coef)

    if not problem.regression:
        draw = terms_on(points)
        return draw * math.copysign(1, draw[1:] @ estimates[1:])
    free, known = estimable(points[:, :-1], problem.fit_intercept)
    if not len(free):
        raise InputError("No predictor varies in this resample.")
    draw = np.full(len(estimates), np.nan)
    draw[np.append(0, free + 1)] = terms_on(points.take([*free, -1], axis=1))
    return np.where(known, draw, np.nan)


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
