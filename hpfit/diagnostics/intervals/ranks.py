"""Passing and Bablok's (1983) intervals, from the ranks of the slopes between pairs of rows."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from hpfit.core.arrays import Floats
from hpfit.core.order import median
from hpfit.core.resolution import step_of
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.inference import LEVEL, Estimates, Inference, Noise, about
from hpfit.diagnostics.intervals.noise import normal_noise
from hpfit.diagnostics.intervals.scores import median_variance
from hpfit.diagnostics.intervals.variances import Joint, OneSpread
from hpfit.methods.passing_bablok import rising_slopes

# So many draws of the lost digits are averaged, or fewer once they have this many rows together.
DRAWS, DRAWN_ROWS = 8, 4000


class Ranks:
    """The covariance is that of a normal law with the same 95% interval for the slope.

    Rounding ties the slopes, so that the line and its intervals stick at values such as 1. They are
    then widened by those of the rows with random digits in place of the lost ones.
    """

    def __init__(self, fit: Assessment) -> None:
        self._fit, (x, y) = fit, fit.sample.points.T[[*fit.columns, -1]]
        self._places = np.append(0, fit.columns + 1)  # A dependent predictor may be left out.
        self._terms = np.append(fit.result.intercept, fit.result.coef[fit.columns])
        self._given = _Ranking(x, y)
        self._untied = [_Ranking(*rows) for rows in _unrounded(x, y, self._terms[1], fit.scale)]
        self.count = len(x)

    def noise(self, level: float) -> Noise:
        return normal_noise(OneSpread(self._fit.scale, max(self.count - 2, 1)), level)

    def intervals(self, level: float) -> Inference:
        figures = about(self._terms, np.sqrt(self._covariance.diagonal()), math.inf, level)
        ends = self._given.ends(level)
        if self._untied:
            untied = np.median([each.ends(level) for each in self._untied], axis=0)
            ends = np.sort(np.hstack([ends, untied]))[:, [0, -1]]
            ends[np.isnan(ends).any(axis=1)] = np.nan
        figures[1, 2:] = ends[1]
        # Their rule leaves out the error of the line's height, which is all there is near x = 0.
        if self._given.x.min() * self._given.x.max() >= 0 and np.isfinite(ends).all():
            figures[0, 2:] = ends[0]
        of_all = np.full((len(self._fit.result.coef) + 1, figures.shape[1]), np.nan)
        of_all[self._places] = figures
        return Inference(of_all, level, self.count)

    def of(self, sums: Floats) -> Estimates:
        sums = sums[:, self._places]
        variances = np.einsum("ij,ij->i", sums @ self._covariance, sums)
        return Estimates(sums @ self._terms, variances, np.full(len(sums), math.inf))

    def jointly(self, sums: Floats) -> tuple[Floats, Joint]:
        sums = sums[:, self._places]
        return sums @ self._terms, Joint(sums @ self._covariance @ sums.T, math.inf)

    @cached_property
    def _covariance(self) -> Floats:
        if not self._untied:
            return self._given.covariance(self._fit.residuals)
        covariances, lines = [], []
        for each in self._untied:
            if not np.isfinite(each.usual_slopes).all():
                return np.full((2, 2), np.nan)
            slope = each.usual_slopes.mean()
            covariances.append(each.covariance(residuals := each.y - slope * each.x))
            lines.append((median(residuals), slope))
        stuck_by = np.mean(lines, axis=0) - self._terms
        return np.mean(covariances, axis=0) + np.outer(stuck_by, stuck_by)


class _Ranking:
    """The published rules, for one set of rows."""

    def __init__(self, x: Floats, y: Floats) -> None:
        self.x, self.y = x, y
        self._sign, self._ranked = rising_slopes(x, y)
        self.usual_slopes = self._slopes(LEVEL)

    def ends(self, level: float) -> Floats:
        """A row for the intercept, and one for the slope."""
        slopes = self.usual_slopes if level == LEVEL else self._slopes(level)
        return np.sort([self._intercepts(slopes), slopes])

    def covariance(self, residuals: Floats) -> Floats:
        if not np.isfinite(slopes := self.usual_slopes).all():
            return np.full((2, 2), np.nan)
        moves = np.append(np.diff(self._intercepts(slopes)), np.diff(slopes))
        moves /= 2 * ndtri((1 + LEVEL) / 2)
        return np.outer(moves, moves) + np.diag([median_variance(residuals), 0])

    def _slopes(self, level: float) -> Floats:
        rows, ranked = len(self.x), self._ranked
        reach = ndtri((1 + level) / 2) * math.sqrt(rows * (rows - 1) * (2 * rows + 5) / 18)
        if (first := round((ranked.count - reach) / 2)) < 1:
            return np.full(2, np.nan)
        ends = np.array([ranked.at(first - 1), ranked.at(ranked.count - first)])
        return np.sort(self._sign * ends)

    def _intercepts(self, slopes: Floats) -> Floats:
        if not np.isfinite(slopes).all():
            return np.full(2, np.nan)
        return np.array([median(self.y - slope * self.x) for slope in slopes])


def _unrounded(x: Floats, y: Floats, slope: float, scale: float) -> Iterator[Floats]:
    """Draws of x and y before rounding. None if a step is within the error of the line's height."""
    # The finer column rules, since a coarse one may be exact. Both then move alike along the line.
    step = min(step_of(y), abs(slope) * step_of(x)) if slope else step_of(y)
    if step <= scale * math.sqrt(math.pi / 2 / len(x)):
        return
    steps = np.array([[step / abs(slope) if slope else step_of(x)], [step]])
    rows = np.array([x, y])[:, np.lexsort((y, x))]  # So that their order does not matter.
    random = np.random.default_rng(0)
    for _ in range(min(DRAWS, -(-DRAWN_ROWS // len(x)))):
        yield rows + steps * random.uniform(-0.5, 0.5, rows.shape)
