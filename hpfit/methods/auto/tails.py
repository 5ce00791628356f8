"""The last step of a regression: Student's t, if it explains the errors better than outliers."""

import math
from typing import NamedTuple

import numpy as np

from hpfit.answer import Tail
from hpfit.core.arrays import Floats, Mask
from hpfit.core.gram import reweighted
from hpfit.core.order import median
from hpfit.methods.auto.constants import (
    CLAIM,
    CROWD,
    CUTOFF,
    FEW,
    GROSS,
    MOST_STEPS,
    REACH,
    SKEW,
    TAILS,
    TOLERANCE,
)
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


class Student(NamedTuple):
    """A law of errors, whose scale is `skew` times larger above zero and as much smaller below.

    Its weights also fade out, as a bisquare's do, to nothing at `reach`.
    """

    tail: float
    scale: float
    skew: float = 1.0
    reach: float = math.inf

    def weights(self, residuals: Floats) -> Floats:
        spreads = self.tail * self._scales(residuals) ** 2
        fading = np.square(np.maximum(1 - np.square(residuals / self.reach), 0.0))
        return fading * (self.tail + 1) * self.scale**2 / (spreads + np.square(residuals))

    def nats(self, residuals: Floats, parameters: int) -> float:
        """Minus the log likelihood, with the coefficients integrated out."""
        tail, rows = self.tail, len(residuals)
        each = math.lgamma(tail / 2) - math.lgamma((tail + 1) / 2) + math.log(tail * math.pi) / 2
        each += math.log((self.skew + 1 / self.skew) / 2)
        shape = float(np.log1p(np.square(residuals / self._scales(residuals)) / tail).sum())
        nats = rows * each + (rows - parameters) * math.log(self.scale) + (tail + 1) / 2 * shape
        return nats + parameters / 2 * math.log((tail + 1) / (tail + 3))

    def _scales(self, residuals: Floats) -> Floats | float:
        if self.skew == 1:
            return self.scale
        return np.where(residuals > 0, self.scale * self.skew, self.scale / self.skew)


class TailFit(NamedTuple):
    """The law is that of the residuals minus `mode`. `weights` run from 0 to 1."""

    vector: Floats
    law: Student
    mode: float
    weights: Floats

    def in_units(self, unit: float) -> Tail:
        """A table's residuals are the fitted values minus y, so a user's have the other sign."""
        tail, scale, skew, reach = self.law
        return Tail(tail, 1 / skew, unit * scale, unit * reach, unit * (0.0 - self.mode))


class _Trial(NamedTuple):
    nats: float
    vector: Floats
    law: Student


def with_tails(table: SubsetTable, kept: Mask) -> TailFit | None:
    """The kept rows and the rejected ones within reach as one law, if that is the likelier view."""
    if (trial := _likeliest(table.sample, kept[table.sample.origins])) is None:
        return None
    fit = table.fit(kept)
    rows, law = _within_reach(fit), trial.law._replace(reach=GROSS * fit.scale)
    values = table.values.compress(rows, 0)
    start = trial.vector if len(kept) == table.sample.rows else fit.vector
    vector, weights = _fitted(values, start, law, None).vector, np.zeros(table.rows)
    residuals = values @ vector
    weights[rows] = law.weights(residuals)
    mode = 0.0 if law.skew == 1 else -median(residuals)  # The mode of skewed errors predicts badly.
    vector[0] += mode
    return TailFit(vector, law, mode, weights / weights.max())


def _within_reach(fit: SubsetFit) -> Mask:
    """The rows that a tail could hold: not those far out, nor a group outside that agrees."""
    near = (np.abs(fit.residuals) < REACH * fit.scale) & (GROSS * fit.nearness > 1)
    if np.count_nonzero(outside := fit.leverages > fit.leverages[fit.kept].max()) >= CROWD:
        agreeing = np.abs(fit.residuals - median(fit.residuals[outside])) < CUTOFF * fit.scale
        near &= ~(outside & agreeing & (agreeing[outside].mean() > 0.5))
    return fit.kept | near


def _likeliest(table: SubsetTable, kept: Mask) -> _Trial | None:
    """Ever heavier tails while they are likelier, and then a skew if the errors bear it out."""
    # A dense crowd would pass for the peak of a heavy-tailed law.
    spread = table.weights > 1 / CROWD
    fit = table.fit(kept & spread)
    if fit.scale == fit.least_scale or fit.freedom <= FEW:
        return None
    rows = _within_reach(fit) & spread
    values, errors = table.values[rows], fit.residuals[rows] / fit.scale
    # A skew of under two standard errors could not earn its claim, nor could light tails pay.
    lopsided = table.intercept and np.mean(errors**3) ** 2 > 24 / len(errors)
    if not lopsided and np.mean(errors**4) < 3 * np.mean(errors**2) ** 2:
        return None
    best = _Trial(math.inf, fit.vector, Student(math.inf, fit.scale))
    for tail in TAILS:
        trial = _fitted(values, best.vector, best.law._replace(tail=tail), fit.least_scale)
        if trial.nats > best.nats:
            break
        best = trial
    law, nats = best.law, best.nats
    # A skew shifts all errors, which without an intercept would tilt the hyperplane. It is judged
    # with the slopes held, since a tilt could make a growing spread look like one.
    if lopsided:
        residuals = values @ best.vector
        level = np.column_stack([np.ones(len(values)), -residuals])
        skew = SKEW if residuals.mean() > median(residuals) else 1 / SKEW
        even, skewed = (
            _fitted(level, np.array([0.0, -1.0]), law._replace(skew=start_skew), fit.least_scale)
            for start_skew in (1.0, skew)
        )
        if (gain := even.nats - skewed.nats - CLAIM) > 0:
            law, nats = law._replace(skew=skew), nats - gain
    return _Trial(nats, best.vector, law) if nats < _normal_nats(table, fit, rows) else None


def _fitted(values: Floats, vector: Floats, law: Student, least_scale: float | None) -> _Trial:
    """Reweighted least squares. The scale is fitted too, unless `least_scale` is None."""
    residuals, parameters = values @ vector, len(vector) - 1
    for _ in range(MOST_STEPS):
        weights = law.weights(residuals)
        vector = reweighted(values, vector, residuals, weights)
        before, residuals, scale = residuals, values @ vector, law.scale
        if least_scale is not None:
            variance = weights @ residuals**2 / (len(values) - parameters)
            law = law._replace(scale=max(math.sqrt(variance), least_scale))
        if np.abs(before - residuals).mean() + abs(scale - law.scale) < TOLERANCE * scale:
            break
    return _Trial(law.nats(residuals, parameters), vector, law)


def _normal_nats(table: SubsetTable, fit: SubsetFit, rows: Mask) -> float:
    """Like `Student.nats`, for normal errors on the kept rows and outliers on the other `rows`."""
    errors = fit.residuals[rows & ~fit.kept] / fit.scale
    count, outliers = fit.count + len(errors), len(errors)
    nats = (count * (math.log(math.tau) + 1) - table.parameters) / 2
    if outliers:  # Which rows they are, and what Laplace's law adds to their errors.
        spread = (np.abs(errors - errors.mean()).sum() + 1) / outliers
        nats += CLAIM + math.log(math.comb(count, outliers))
        nats += outliers * math.log(2 * math.e * spread)
    return nats + (count - table.parameters) * math.log(fit.scale)
