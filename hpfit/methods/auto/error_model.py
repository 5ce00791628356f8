"""What a regression's errors are like, so that each row is judged against its own kind.

The search keeps the rows that normal errors of one spread explain. From those, the spread, the
shape and any curve are found. After a refit the first two are found again, and take back the rows
that they explain.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from hpfit.answer import SpreadTerm, spreads_at
from hpfit.core.arrays import Floats, Mask, appended
from hpfit.core.clouds import REMOTE
from hpfit.core.gram import cholesky, upper_gram, weighted_gram, whitened
from hpfit.core.kernels.spheres import whitened_squares
from hpfit.core.order import kth_smallest, median
from hpfit.core.problem import Problem
from hpfit.core.resolution import ROUNDING_VARIANCE
from hpfit.methods.auto.constants import (
    CROWD,
    CURVE_LEVEL,
    EDGE,
    FARTHEST_TAIL,
    FEW,
    FOLLOWING,
    GROUP,
    HEAVY,
    HINT_LEVEL,
    HINT_MISFIT,
    HUBER,
    REACH,
    TOLERANCE,
)
from hpfit.methods.auto.criterion import misfit
from hpfit.methods.auto.curves import Curve, find_curve
from hpfit.methods.auto.proportional import proportional_spread
from hpfit.methods.auto.shapes import Shape, likeliest_shape
from hpfit.methods.auto.spread import find_spread, spread_candidates
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


class Region(NamedTuple):
    """An ellipsoid in the measured predictors. No level of a dummy is remote, however rare."""

    columns: Mask
    centre: Floats
    factor: Floats
    vector: Floats
    height: float

    @classmethod
    def about(cls, table: SubsetTable, fit: SubsetFit) -> "Region":
        columns = np.array([False] * table.intercept + [*~table.discrete[:-1], False])
        inner = table.values.compress(fit.kept, 0).compress(columns, 1).clip(-REMOTE, REMOTE)
        centre = np.einsum("ij->j", inner) / len(inner)
        gram = upper_gram(inner - centre) / len(inner) if columns.any() else np.eye(1)
        height = median(table.values[fit.kept, -1])
        return cls(columns, centre, cholesky(gram, 1), fit.vector, height)

    def are_following(self, values: Floats) -> Mask:
        """Such rows bear the slopes out, however remote, as a calibration's top standards do."""
        residuals = values @ self.vector
        return np.abs(residuals) < FOLLOWING * np.abs(values[:, -1] + residuals - self.height)

    def distances(self, values: Floats) -> Floats:
        """Those of its own rows have a mean square of 1."""
        if not self.columns.any():
            return np.zeros(len(values))
        centred = values.compress(self.columns, 1).clip(-REMOTE, REMOTE) - self.centre
        places = whitened(centred, self.factor)
        return np.sqrt(np.einsum("ij,ij->i", places, places) / len(self.centre))


class ErrorModel(NamedTuple):
    """Attributes:
    vector, bends: The hyperplane of the errors' centre, and the factors of the curve's terms.
    region, limit: No rejected row beyond this distance is taken back.
    """

    vector: Floats
    curve: Curve
    bends: Floats
    spread: list[SpreadTerm]
    shape: Shape
    region: Region
    limit: float

    def residuals(self, values: Floats) -> Floats:
        return -(values @ self.vector) - self.curve.terms(values) @ self.bends

    def spreads(self, X: Floats) -> Floats:
        return spreads_at(self.spread, X)

    def explains(self, values: Floats, X: Floats, kept: Mask) -> Mask:
        """`kept` are the rows that the search kept."""
        natural = self.shape.holds(self.residuals(values) / self.spreads(X))
        near = kept | (self.region.distances(values) <= self.limit)
        return natural & (near | self.region.are_following(values) if self.spread else near)


def error_model(
    problem: Problem, table: SubsetTable, fit: SubsetFit, tight: SubsetFit
) -> ErrorModel | None:
    """None if errors are normal, of one spread and about a hyperplane; or too few to tell.

    `tight` is the tightest majority.
    """
    if not problem.regression or fit.is_exact or fit.freedom <= FEW:
        return None
    values, X = table.values, problem.points[table.origins, :-1]
    finest = max(table.step(fit.vector) * math.sqrt(ROUNDING_VARIANCE), fit.least_scale)
    region = Region.about(table, fit)
    distances = region.distances(values)
    edge = kth_smallest(distances[fit.kept], math.ceil(EDGE * fit.count))
    # So many rejected rows out there are a group, and no tail of the predictors.
    is_group = np.count_nonzero(~fit.kept & (distances > edge)) > max(GROUP * table.rows, CROWD)
    limit = edge if is_group else FARTHEST_TAIL
    uncrowded = table.weights > 1 / CROWD  # A dense crowd would pass for the peak of a law.
    following = uncrowded & region.are_following(values)

    sound, residuals = fit.kept, -np.copysign(fit.studentised, fit.residuals)
    vector, curve, bends = fit.vector, Curve.none(table), np.empty(0)
    spread = [] if problem.weighted else proportional_spread(table, X, fit, fit.kept | following)
    proportional, spreads = spread, (proportions := spreads_at(spread, X))
    if proportional:
        vector, bends, residuals = _refitted(values, curve, sound / spreads**2)
    for refitted in (False, True):
        possible = fit.kept | (uncrowded & (distances <= limit))
        if not problem.weighted:  # Weights state the spread.
            sizes = np.hypot(residuals, finest)
            near = possible & (sizes / spreads < REACH * (sizes / spreads)[sound].mean())
            central, among = near & (distances <= edge), sound | near | following
            if not refitted:
                slopes = table.design.hyperplane(vector).normal[:-1]
                candidates = spread_candidates(X, slopes, among)
            further = find_spread(candidates, sizes / proportions, sound, central, following, among)
            spread = proportional + further
            possible |= following & bool(spread)
            spreads = spreads_at(spread, X)
        errors = residuals / spreads
        shape = likeliest_shape(errors[possible], sound[possible], table.majority, finest)
        is_plain = shape.is_normal and not spread
        if refitted:
            break
        sound = fit.kept if is_plain else possible & shape.holds(errors)
        weights = sound / spreads**2
        if not shape.is_normal:
            weights /= np.maximum(np.abs(errors) / (HUBER * shape.scale), 1)
        curve = _believed_curve(table, vector, weights, sound & fit.kept, tight)
        if is_plain and curve.is_flat:
            return None
        limit = limit if curve.is_flat else FARTHEST_TAIL
        vector, bends, residuals = _refitted(values, curve, weights)
    if is_plain and curve.is_flat:
        return None
    return ErrorModel(vector, curve, bends, spread, shape, region, limit)


def _believed_curve(
    table: SubsetTable, vector: Floats, weights: Floats, rows: Mask, tight: SubsetFit
) -> Curve:
    """Any outliers among the rows lie on some curve, so the tight fit must hint at it too."""
    curve = find_curve(table, vector, rows, weights, CURVE_LEVEL)
    if curve.is_flat or misfit(table, tight) > HINT_MISFIT:
        return curve
    hint = find_curve(table, vector, rows & tight.kept, weights, HINT_LEVEL)
    return hint if hint.is_flat else curve


def in_doubt(table: SubsetTable, fit: SubsetFit) -> ErrorModel:
    """The heaviest tails, which can follow a tight majority without rejecting any more rows."""
    widest, power = np.abs(fit.residuals[fit.kept]).max() * (1 + TOLERANCE), min(HEAVY)
    shape = Shape(power, power, -widest, widest, fit.scale)
    region = Region.about(table, fit)
    return ErrorModel(fit.vector, Curve.none(table), np.empty(0), [], shape, region, 0.0)


def _refitted(values: Floats, curve: Curve, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """By weighted least squares. The residuals allow for each row's pull on the fit."""
    design, y = np.concatenate([values[:, :-1], curve.terms(values)], axis=1), values[:, -1]
    factor, width = cholesky(weighted_gram(design, weights), 1), values.shape[1] - 1
    beta = lapack.dpotrs(factor, (weights * y) @ design)[0]
    spare = np.maximum(1 - weights * whitened_squares(design, factor.T), 1 / REACH)
    return appended(beta[:width], -1.0), beta[width:], (y - design @ beta) / np.sqrt(spare)
