"""Variances where the rows are a series, whose errors remember those before them.

An autoregression whitens the residuals, and the variance for independent rows is coloured by it
again. Residuals show less memory than errors do, since the fit has taken their slowest waves. So
the autoregression is the one whose residuals, in this design, would be like those that are seen.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft, linalg
from scipy.special import ndtri

from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import centred_ranks
from hpfit.diagnostics.intervals.variances import Joint, Variances, squares

# Independent errors pass for a series this often.
FALSE_ALARMS = 0.05
MOST_LAGS = 12
# The bias shrinks with each step, and slowly only near a random walk, where it has no end.
MOST_STEPS = 8
# A transform wraps around, so it needs room for the longest memory to fade.
PADDING = 1024
# Standard errors, for a numerical derivative.
NUDGE = 0.01
# A variance is bounded even at a random walk, which Student's t with less freedom would overstate.
LEAST_FREEDOM = 3
# Fewer rows beyond the parameters cannot show a memory.
FEWEST_SPARE_ROWS = 12


class Series:
    """Residuals at their places in time. A place without one is a gap.

    Args:
        rows: The predictors, in coordinates that make them about orthonormal.
        places: Each row's, counted from 0.
    """

    def __init__(self, rows: Floats, residuals: Floats, places: Indices) -> None:
        self._count, places = len(rows), places - places.min()
        rows = rows @ _power(rows.T @ rows, -0.5)
        # Normal scores keep a few large residuals from making or hiding a memory.
        scores = ndtri(0.5 + centred_ranks(residuals) / (self._count + 1))
        self._present = np.bincount(places) > 0
        self._rows = np.zeros((len(self._present), rows.shape[1]))
        self._errors = np.zeros(len(self._present))
        self._rows[places], self._errors[places] = rows, scores - rows @ (scores @ rows)
        self._length = fft.next_fast_len(2 * len(self._present) + PADDING, real=True)

    @property
    def has_memory(self) -> bool:
        """Whether neighbours agree more than by chance, much as Durbin and Watson (1950) ask."""
        pairs = np.count_nonzero(self._present[1:] & self._present[:-1])
        gap = self._unexplained(np.array([1.0, 0.0]), self._rows)[0]
        return bool(gap * math.sqrt(pairs) > -ndtri(FALSE_ALARMS))

    @cached_property
    def partials(self) -> Floats:
        """The errors' partial autocorrelations, as many as Akaike's criterion keeps."""
        first = self._matched(np.zeros(1))
        lags = min(int(self._count ** (1 / 3)), MOST_LAGS)
        longest = self._corrected(np.append(first, np.zeros(lags - 1)))
        costs = np.cumsum(self._count * np.log1p(-np.square(longest)) + 2)
        return self._matched(longest[: best + 1]) if (best := costs.argmin()) else first

    def _matched(self, partials: Floats) -> Floats:
        for _ in range(MOST_STEPS):
            before, partials = partials, self._corrected(partials)
            if np.abs(partials - before).max() < 0.01 / math.sqrt(self._count):
                break
        return partials

    def _corrected(self, partials: Floats) -> Floats:
        covariances, coloured = self._coloured(partials)
        correlations = covariances[1:] / covariances[0] + self._unexplained(covariances, coloured)
        return _partials_of(correlations, 1 - 1 / self._count)

    def _unexplained(self, covariances: Floats, coloured: Floats) -> Floats:
        """At each lag, the residuals' correlation less what errors of this covariance give."""
        rows, errors, present = self._rows, self._errors, self._present
        taken = coloured - rows @ (rows.T @ coloured) / 2
        variances = covariances[0] - 2 * np.einsum("ij,ij->i", rows, taken)
        gaps = np.zeros(len(covariances) - 1)
        for lag in range(1, len(covariances)):
            pairs = present[lag:] & present[:-lag]
            if not (total := pairs @ (np.square(errors[lag:]) + np.square(errors[:-lag]))):
                continue
            # A ratio of sums is itself too small, by Marriott and Pope's (1954) 2 / n.
            seen = 2 * errors[lag:] @ errors[:-lag] / total * (1 + 2 / self._count)
            expected = pairs.sum() * covariances[lag]
            expected -= np.vdot(rows[lag:], taken[:-lag]) + np.vdot(taken[lag:], rows[:-lag])
            gaps[lag - 1] = seen - 2 * expected / (pairs @ (variances[lag:] + variances[:-lag]))
        return gaps

    @cached_property
    def _waves(self) -> Floats:
        return fft.rfft(self._rows, self._length, axis=0)

    def _coloured(self, partials: Floats) -> tuple[Floats, Floats]:
        """For innovations of variance 1: the first autocovariances, and their matrix × the rows."""
        whitening = np.append(1.0, -_autoregression(partials))
        spectrum = np.abs(fft.rfft(whitening, self._length)) ** -2.0
        coloured = fft.irfft(self._waves * spectrum[:, np.newaxis], self._length, axis=0)
        coloured = coloured[: len(self._rows)] * self._present[:, np.newaxis]
        return fft.irfft(spectrum, self._length)[: len(whitening)], coloured

    def recoloured(self, independent: Variances) -> "Recoloured":
        covariances, coloured = self._coloured(self.partials)
        gram, (count, width) = self._rows.T @ coloured, (self._count, self._rows.shape[1])
        residual_variance = (count * covariances[0] - np.trace(gram)) / (count - width)
        # Each partial autocorrelation errs independently. Its slope is taken away from ±1.
        errors = np.sqrt((1 - np.square(self.partials)) / (count - width))
        nudges = np.diag(np.copysign(NUDGE * errors, self.partials))
        others = (self._rows.T @ self._coloured(self.partials - each)[1] for each in nudges)
        doubts = np.array([gram - other for other in others]) / NUDGE / residual_variance
        colour = _power(gram / residual_variance, 0.5)
        return Recoloured(independent, colour, doubts, covariances[0] / residual_variance)


class Recoloured(NamedTuple):
    """The variances of a series, from those that its rows would have if they were independent.

    Attributes:
        colour: It turns a sum into one that varies as much under independent errors.
        doubts: What a standard error of each partial autocorrelation adds to the colour's square.
        hidden: The errors' variance over what the residuals suggest.
    """

    independent: Variances
    colour: Floats
    doubts: Floats
    hidden: float

    def of(self, sums: Floats) -> tuple[Floats, Floats]:
        variances, freedoms = self.independent.of(sums @ self.colour)
        return variances, 1 / (1 / freedoms + self._unevenness(sums))

    def jointly(self, sums: Floats) -> Joint:
        joint = self.independent.jointly(sums @ self.colour)
        # One memory scales the whole covariance, as one spread does in the usual F test.
        unevenness = self._unevenness(linalg.orth(sums.T).T).max()
        return joint._replace(freedom=1 / (1 / joint.freedom + unevenness))

    def _unevenness(self, sums: Floats) -> Floats:
        """Half each variance's squared relative error: the inverse of Satterthwaite's freedom."""
        changes = np.einsum("kij,ij->ki", sums @ self.doubts, sums)
        relative = changes / np.maximum(squares(sums @ self.colour), np.finfo(float).tiny)
        return np.clip(np.square(relative).sum(axis=0) / 2, 1e-12, 1 / LEAST_FREEDOM)


def _autoregression(partials: Floats) -> Floats:
    factors = np.empty(0)
    for partial in partials:
        factors = np.append(factors - partial * factors[::-1], partial)
    return factors


def _partials_of(correlations: Floats, most: float) -> Floats:
    """Durbin and Levinson's recursion from lag 1 on, kept to a stationary series."""
    partials = np.zeros(len(correlations))
    for lag, correlation in enumerate(correlations):
        left = correlation - _autoregression(partials[:lag]) @ correlations[:lag][::-1]
        partials[lag] = np.clip(left / np.prod(1 - np.square(partials)), -most, most)
        if abs(partials[lag]) == most:
            break
    return partials


def _power(matrix: Floats, exponent: float) -> Floats:
    values, axes = linalg.eigh(matrix)
    return axes * np.maximum(values, 1e-12 * values[-1]) ** exponent @ axes.T
