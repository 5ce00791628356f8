"""Hyperplanes by descent, for so many columns that no random draw is free of outliers.

This is dual principal component pursuit (Tsakiris and Vidal 2018), on whitened rows so that a
stretch changes nothing. Its sum of distances puts the hyperplane through the rows' median, and
misses a minority that lies off centre. So other starts climb the density of the distances instead.
"""

import numpy as np
from numpy.random import Generator
from scipy import linalg

from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.core.design import standardised
from hpfit.core.gram import cholesky, upper_gram, weighted_gram, whitened
from hpfit.core.order import median

# Widths and offsets are in standard deviations of the cloud. Those of the climb are tuned.
WIDTHS, STEPS_A_WIDTH, STEP_SIZE = (0.9, 0.9, 0.7, 0.6, 0.45, 0.3), 20, 2.0
OFFSETS = (-1.2, -0.6, 0.0, 0.6, 1.2)
RANDOM_STARTS, FOLLOWED = 61, 2
# Rows so many times further out than the median one would bend the whitening.
REMOTE = 3.0
# Cauchy's width halves while the density within it grows by this factor, of a possible 2.
LEAST_GAIN, LEAST_WIDTH = 1.4, 1e-7
REWEIGHTINGS = 4


def pursued(points: Floats, intercept: bool, random: Generator, deadline: Deadline) -> Floats:
    """A few hyperplanes, each a row: its unit normal, its offset, and its rows' rough scale."""
    table, centre, scales = standardised(points, intercept)
    rows = table[:, int(intercept) :]
    lengths = np.abs(rows).max(axis=1)
    rows = rows[lengths <= REMOTE**2 * max(median(lengths), 1)]
    middle = rows.mean(axis=0) * intercept
    gram = upper_gram(rows - middle) / len(rows)
    factor = np.triu(cholesky(gram, 1))
    spherical = whitened(rows - middle, factor)

    axes = _extreme_axes(gram + np.triu(gram, 1).T, scales) @ factor.T
    starts = [_least_distances(spherical, axes[0], intercept)]
    starts += _climbed(spherical, axes, intercept, random, deadline)
    found = []
    for start in starts:
        direction, offset, width = _sharpened(spherical, *start, intercept)
        standard = linalg.solve_triangular(factor, direction)
        plane = [*(normal := standard / scales), -offset - middle @ standard - centre @ normal]
        found.append(np.array([*plane, width]) / linalg.norm(normal))
    return np.array(found)


def _extreme_axes(covariance: Floats, scales: Floats) -> Floats:
    """The least and the greatest principal axis, in the data's own units and in standard ones."""
    axes = []
    for units in (scales / scales.max(), 1 / np.sqrt(covariance.diagonal() + 1e-30)):
        axes += [np.linalg.eigh(covariance * np.outer(units, units))[1].T[[0, -1]] * units]
    return np.vstack(axes)


def _reweighted(rows: Floats, weights: Floats, intercept: bool) -> tuple[Floats, float]:
    centre = weights @ rows / weights.sum() * intercept
    gram = weighted_gram(rows - centre, weights / weights.max())
    direction = linalg.eigh(gram, lower=False, subset_by_index=[0, 0])[1][:, 0]
    return direction, float(centre @ direction)


def _least_distances(rows: Floats, direction: Floats, intercept: bool) -> tuple[Floats, float]:
    direction, offset = direction / (linalg.norm(direction) or 1.0), 0.0
    for _ in range(STEPS_A_WIDTH):
        weights = 1 / np.maximum(np.abs(rows @ direction - offset), WIDTHS[-1] / 10)
        direction, offset = _reweighted(rows, weights, intercept)
    return direction, offset


def _climbed(
    rows: Floats, axes: Floats, intercept: bool, random: Generator, deadline: Deadline
) -> list[tuple[Floats, float]]:
    """Gradient ascent of a kernel density, less that of a normal cloud, from all starts at once."""
    squares = np.einsum("ij,ij->i", rows, rows)
    squares -= squares.mean()
    # A hyperplane off centre skews the cloud, and one through it adds to the kurtosis.
    cues = [squares @ rows, *np.linalg.eigh((rows.T * squares) @ rows)[1].T[[0, -1]]]
    guesses = np.repeat(np.vstack([axes, cues]), len(OFFSETS), axis=0)
    directions = np.vstack([guesses, random.standard_normal((RANDOM_STARTS, rows.shape[1]))])
    offsets = np.resize(OFFSETS, len(directions)) * intercept
    single = rows.astype(np.float32)
    for width in np.repeat(WIDTHS, STEPS_A_WIDTH).tolist():
        directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-30
        errors = directions.astype(np.float32) @ single.T - offsets[:, None].astype(np.float32)
        weights = np.exp(np.maximum(errors * errors * (-0.5 / width**2), -50))
        variance, mass = 1 + width**2, weights.mean(axis=1)
        expected = width / np.sqrt(variance) * np.exp(-(offsets**2) / 2 / variance)
        if deadline.reached():
            break
        pulls = weights * errors
        slopes = pulls @ single / len(rows)
        slopes -= directions * np.einsum("ij,ij->i", slopes, directions)[:, None]
        steps = STEP_SIZE / np.maximum(mass, expected / 2 + 1e-9)
        directions -= steps[:, None] * slopes
        offsets += intercept * steps * (pulls.mean(1) + expected * offsets * width**2 / variance)
        offsets = np.clip(offsets, -REMOTE, REMOTE)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-30
    return [(directions[at], offsets[at]) for at in np.argsort(expected - mass)[:FOLLOWED]]


def _sharpened(
    rows: Floats, direction: Floats, offset: float, intercept: bool
) -> tuple[Floats, float, float]:
    """By Cauchy's weights, of a width that shrinks to about the errors' scale."""
    width, density = 2 * WIDTHS[-1], 0.0
    while width > LEAST_WIDTH:
        width, before = width / 2, density
        for _ in range(REWEIGHTINGS):
            weights = 1 / (1 + np.square((rows @ direction - offset) / width))
            direction, offset = _reweighted(rows, weights, intercept)
        if (density := (weights @ weights - rows.shape[1]) / width) <= LEAST_GAIN * before:
            break
    return direction, offset, 2 * width
