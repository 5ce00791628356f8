"""Passing and Bablok's (1983) intervals, from the ranks of the slopes between pairs of rows."""

import math
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from hpfit.core.arrays import Floats
from hpfit.core.order import median
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.inference import LEVEL, Estimates, Inference, Noise, about
from hpfit.diagnostics.intervals.noise import normal_noise
from hpfit.diagnostics.intervals.scores import median_variance
from hpfit.diagnostics.intervals.variances import Joint, OneSpread
from hpfit.methods.passing_bablok import rising_slopes


class Ranks:
    """The covariance is that of a normal law with the same 95% interval for the slope."""

    def __init__(self, fit: Assessment) -> None:
        self._fit, (self._x, self._y) = fit, fit.sample.points.T[[*fit.columns, -1]]
        self._places = np.append(0, fit.columns + 1)  # A dependent predictor may be left out.
        self._sign, self._slopes = rising_slopes(self._x, self._y)
        self._terms = np.append(fit.result.intercept, fit.result.coef[fit.columns])
        self.count = len(self._x)

    def noise(self, level: float) -> Noise:
        return normal_noise(OneSpread(self._fit.scale, max(self.count - 2, 1)), level)

    def intervals(self, level: float) -> Inference:
        figures = about(self._terms, np.sqrt(self._covariance.diagonal()), math.inf, level)
        figures[1, 2:] = slopes = self._usual_ends if level == LEVEL else self._ends(level)
        # Their rule leaves out the error of the line's height, which is all there is near x = 0.
        if self._x.min() * self._x.max() >= 0 and np.isfinite(slopes).all():
            figures[0, 2:] = np.sort(self._intercepts(slopes))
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

    def _ends(self, level: float) -> Floats:
        rows, pairs = self.count, self._slopes.count
        reach = ndtri((1 + level) / 2) * math.sqrt(rows * (rows - 1) * (2 * rows + 5) / 18)
        if (first := round((pairs - reach) / 2)) < 1:
            return np.full(2, np.nan)
        ends = self._sign * np.array([self._slopes.at(first - 1), self._slopes.at(pairs - first)])
        return np.sort(ends)

    @cached_property
    def _usual_ends(self) -> Floats:
        return self._ends(LEVEL)

    def _intercepts(self, slopes: Floats) -> Floats:
        return np.array([median(self._y - slope * self._x) for slope in slopes])

    @cached_property
    def _covariance(self) -> Floats:
        if not np.isfinite(ends := self._usual_ends).all():
            return np.full((2, 2), np.nan)
        moves = np.append(np.diff(self._intercepts(ends)), np.diff(ends))
        moves /= 2 * ndtri((1 + LEVEL) / 2)
        return np.outer(moves, moves) + np.diag([median_variance(self._fit.residuals), 0])
