"""What a regression's errors are like, so that each row is judged against its own kind."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.special import fdtrc

from hpfit.answer import SpreadTerm, spreads_at
from hpfit.core.arrays import Floats, Mask
from hpfit.core.clouds import REMOTE, discrete_columns
from hpfit.core.gram import cholesky, upper_gram, whitened
from hpfit.core.order import median, kth_smallest
from hpfit.core.problem import Problem
from hpfit.methods.auto.constants import *
from hpfit.methods.auto.shapes import Shape, likeliest_shape
from hpfit.methods.auto.spread import find_spread
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


class Curve(NamedTuple):
    """Powers of `directions @ row`."""
    directions: Floats
    powers: Floats

    def terms(self, values):
        return np.clip(values @ self.directions.T, -REMOTE, REMOTE) ** self.powers


class ErrorModel(NamedTuple):
    vector: Floats
    curve: Curve | None
    bends: Floats | None
    spread: list[SpreadTerm]
    shape: Shape
    reach: "Reach"

    def residuals(self, values):
        residuals = -(values @ self.vector)
        if self.curve:
            residuals -= self.curve.terms(values) @ self.bends
        return residuals

    def errors(self, values, X):
        return self.residuals(values) / spreads_at(self.spread, X)


class Reach(NamedTuple):
    columns: Mask
    centre: Floats
    factor: Floats
    limit: float

    def squares(self, values):
        white = whitened(np.clip(values[:, self.columns], -REMOTE, REMOTE) - self.centre, self.factor)
        return np.einsum("ij,ij->i", white, white)


def reach_of(table, kept):
    columns = np.append(~discrete_columns(table.values[:, :-1]), False)
    if not columns.any():
        columns[0] = True
    inner = np.clip(table.values[kept][:, columns], -REMOTE, REMOTE)
    centre = inner.mean(axis=0)
    reach = Reach(columns, centre, cholesky(upper_gram(inner - centre) / len(inner), 1), 0.0)
    squares = reach.squares(table.values)
    edge = kth_smallest(squares[kept], math.ceil(EDGE * len(inner)))
    far = FARX**2 * len(centre)
    many = np.count_nonzero(~kept & (squares > edge)) > max(GROUP * table.rows, CROWD)
    return reach, squares, edge, far, many


def error_model(problem: Problem, table: SubsetTable, fit: SubsetFit) -> ErrorModel | None:
    if fit.is_exact or fit.freedom <= FEW:
        return None
    values, X = table.values, problem.points[table.origins, :-1]
    reach, squares, edge, far, many = reach_of(table, fit.kept)
    limit = edge if many else far
    usable = fit.kept | ((squares <= limit) & (table.weights > 1 / CROWD))
    floor = max(table.step(fit.vector) * 12**-0.5, fit.least_scale)
    inner = squares <= edge
    sound, vector = fit.kept, fit.vector
    residuals = -np.copysign(fit.studentised, fit.residuals)
    curve, bends, spread, spreads = None, None, [], np.ones(table.rows)
    for turn in range(TURNS):
        if problem.known_step is None:
            sizes = np.hypot(residuals, floor)
            spread = find_spread(X, table.design.hyperplane(vector).normal[:-1], sizes, sound, usable & (sound | (sizes < REACH * sizes[sound].mean() * spreads)), inner)
            spreads = spreads_at(spread, X)
        errors = residuals / spreads
        shape = likeliest_shape(errors[usable], sound[usable], table.majority, floor, 0, False)
        before, sound = sound, usable & shape.holds(errors)
        if shape.is_normal and not spread and turn == 0:
            sound = fit.kept
        weights = sound / spreads**2 * np.minimum(1, HUBER * shape.scale / np.maximum(np.abs(errors), 1e-300)) ** (not shape.is_normal)
        curve = curve or _find_curve(table, vector, weights, sound & fit.kept)
        if curve and CURVE_GROUP:
            limit = far
            usable = fit.kept | ((squares <= limit) & (table.weights > 1 / CROWD))
        if turn == 0 and shape.is_normal and not (spread or curve):
            return None
        if turn == TURNS - 1 or (turn and (before == sound).all()):
            break
        design = np.column_stack([values[:, :-1], curve.terms(values)]) if curve else values[:, :-1]
        rooted = design * np.sqrt(weights)[:, np.newaxis]
        factor = cholesky(upper_gram(rooted), 1)
        beta = lapack.dpotrs(factor, (weights * values[:, -1]) @ design)[0]
        vector, bends = np.append(beta[: table.parameters], -1.0), beta[table.parameters :]
        used = curve
        white = whitened(design, factor)
        leverages = np.einsum("ij,ij->i", white, white) / spreads**2
        residuals = (values[:, -1] - design @ beta) / np.sqrt(np.where(sound, np.maximum(1 - leverages * weights * spreads**2, 0.05), 1))
    if shape.is_normal and not (spread or curve):
        return None
    return ErrorModel(vector, used, bends, spread, shape, reach._replace(limit=limit))


def _find_curve(table, vector, weights, sound):
    values, p = table.values, table.parameters
    if not table.intercept:
        return None
    fitted = np.append(vector[:-1], 0.0)
    heights = values[sound] @ fitted
    fitted[0] -= heights.mean()
    fitted /= heights.std() or 1.0
    options = [Curve(np.array([fitted, fitted]), np.array([2, 3]))]
    if p > 2:
        options.append(Curve(np.eye(p + 1)[1:-1], np.full(p - 1, 2)))
    roots, count = np.sqrt(weights[sound])[:, np.newaxis], int(np.count_nonzero(sound))
    base = values[sound] * roots
    factor = cholesky(upper_gram(base[:, :-1]), 1)
    white = whitened(base[:, :-1], factor)
    left = base[:, -1] - white @ (base[:, -1] @ white)
    found = []
    for curve in options:
        terms = curve.terms(values[sound]) * roots
        whole = np.einsum("ij,ij->j", terms, terms)
        terms -= white @ (white.T @ terms)
        terms = terms[:, np.einsum("ij,ij->j", terms, terms) > 1e-8 * whole]
        k = terms.shape[1]
        if not k or count - p < FEW * k:
            continue
        gain = np.square(left @ whitened(terms, cholesky(upper_gram(terms), 1))).sum()
        freedom = count - p - k
        if fdtrc(k, freedom, gain / k / max((left @ left - gain) / freedom, 1e-300)) < CURVE_LEVEL:
            found.append(curve)
    return Curve(*map(np.concatenate, zip(*found))) if found else None
