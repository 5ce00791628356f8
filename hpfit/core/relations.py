"""Whether columns that look dependent are so exactly, which a tolerance alone cannot tell."""

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices
from hpfit.core.compensated import compensated_residuals
from hpfit.core.design import standardised
from hpfit.core.order import column_medians

EPSILON = float(np.finfo(np.float64).eps)
# A relation is exact if it holds in every row to this share of its terms, as a computed sum does.
# To use what is left, slopes would have to cancel in every digit that they have.
LAST_DIGIT = 1.5 * EPSILON
# A column with less than this share in a relation is no part of it.
NO_PART = 1e-9
REFINEMENTS = 3

NEARLY_COLLINEAR = "a predictor is nearly, but not exactly, constant or a combination of others"


def are_determined(columns: Floats, kept: Indices, intercept: bool) -> bool:
    """Whether the intercept and the `kept` columns determine all others exactly."""
    others = np.setdiff1d(np.arange(columns.shape[1]), kept)
    return all(_is_determined(columns[:, at], columns[:, kept], intercept) for at in others)


def are_exactly_flat(columns: Floats, units: Floats, intercept: bool, tolerance: float) -> bool:
    """Whether every relation that holds to `tolerance`, in the columns' `units`, is exact."""
    table = (columns - column_medians(columns) * intercept) / units
    table = np.column_stack([np.ones(len(table))] * intercept + [table])
    table /= np.maximum(np.abs(table).max(axis=1, keepdims=True), 1.0)
    if intercept:
        ones = table[:, 0] / np.linalg.norm(table[:, 0])
        table = table[:, 1:] - np.outer(ones, ones @ table[:, 1:])
    factor, order = linalg.qr(table, mode="r", pivoting=True)
    rank = np.count_nonzero(np.abs(np.diag(factor)) > tolerance * np.sqrt(len(table)))
    return are_determined(columns, np.sort(order[:rank]), intercept)


def _is_determined(target: Floats, others: Floats, intercept: bool) -> bool:
    if not (np.ptp(target) if intercept else target.any()):
        return True
    if not others.shape[1]:
        return False
    table = standardised(np.column_stack([others, target]), intercept)[0]
    table /= np.maximum(np.abs(table).max(axis=1, keepdims=True), 1.0)
    table /= np.maximum(np.linalg.norm(table, axis=0), np.finfo(float).tiny)
    shares = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=None)[0][int(intercept) :]
    partners = others[:, np.abs(shares) > NO_PART]
    with_ones = np.column_stack([partners, np.ones(len(target))])
    return _holds(target, partners) or (intercept and _holds(target, with_ones))


def _holds(target: Floats, partners: Floats) -> bool:
    """Least squares with each row in units of its own terms, refined in twice the precision."""
    if not partners.shape[1]:
        return False
    rest, coef = target, np.zeros(partners.shape[1])
    sizes = np.maximum(np.abs(partners).max(axis=0), np.finfo(float).tiny)
    terms = np.abs(partners / sizes).max(axis=1)
    for _ in range(REFINEMENTS):
        units = np.where(terms > 0, terms, np.inf)
        scaled = partners / sizes / units[:, np.newaxis]
        lengths = np.maximum(np.abs(scaled).max(axis=0), np.finfo(float).tiny)
        change = np.linalg.lstsq(scaled / lengths, rest / units, rcond=None)[0] / lengths / sizes
        rest, coef = compensated_residuals(partners, -change, rest), coef + change
        terms = np.abs(partners) @ np.abs(coef) + np.abs(target)
    return bool((np.abs(rest) <= LAST_DIGIT * terms).all())
