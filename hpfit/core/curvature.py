"""Lack of fit: one further term, such as a square, that a regression's errors call for."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.special import fdtri

from hpfit.core.arrays import Floats, Indices, Mask, appended
from hpfit.core.gram import cholesky, upper_gram
from hpfit.core.kernels.bends import (
    LOGARITHM,
    candidate_terms,
    greatest_gain,
    means_and_deviations,
    subtract_fitted,
    table_with_terms,
)
from hpfit.core.order import MAD_TO_SD, median

SQUARE, LOG, PRODUCT = "I({}**2)", "log({})", "{}:{}"
# The chance of naming any term when a hyperplane is right.
LEVEL = 0.001
# The share of the squared error that a term must remove: to be named, and to clear rejected rows.
LEAST_GAIN, CLEARING_GAIN = 0.25, 0.6
# A term that removes this share is no accident, and is allowed so many times the scales below.
SURE_GAIN, LENIENCE = 0.99, 1.4
# Scales, for the blunders that a curve may have too.
CUTOFF = 4.0
# A curve through rejected rows may have so many times the kept rows' scale: on those, and on all.
ON_KEPT, ON_ALL = 1.1, 1.5
# No row of a curve may widen its range by a larger factor, as standards of 1, 2, 5, 10 do not.
WIDEST_STEP = 3.0
MOST_ROWS, MOST_PREDICTORS = 500, 30


class Term(NamedTuple):
    """`formula` has a `{}` for the name of each of `columns`."""

    formula: str
    columns: tuple[int, ...]

    @classmethod
    def of(cls, pair: Indices) -> "Term":
        """From a row of `candidate_terms`."""
        first, second = pair.tolist()
        if second in (first, LOGARITHM):
            return cls(SQUARE if second == first else LOG, (first,))
        return cls(PRODUCT, (first, second))


class Bend(NamedTuple):
    """The scale of a fit with the term, and the rows that lie on it."""

    term: Term
    scale: float
    explained: Mask


def find_bend(
    points: Floats,
    kept: Mask,
    intercept: bool,
    roots: Floats | None = None,
    among_kept: bool = True,
) -> Bend | None:
    """A term that explains most rejected rows, or else one that is called for `among_kept`.

    `roots` are those of the rows' weights.
    """
    some = slice(None, None, -(-len(points) // MOST_ROWS))
    width, rows = points.shape[1] - 1 + intercept, kept[some]
    count = int(np.count_nonzero(rows))
    if points.shape[1] > MOST_PREDICTORS + 1 or count < width + 4:
        return None
    sample = np.ascontiguousarray(points[some])
    if not len(terms := candidate_terms(sample)):
        return None
    inner = sample.compress(rows, axis=0)
    centre, units = means_and_deviations(inner, intercept)

    def table_of(part: slice, terms: Indices) -> Floats:
        table = table_with_terms(
            np.ascontiguousarray(points[part]), centre, units, intercept, terms
        )
        return table if roots is None else table * (roots[part, np.newaxis] / roots.max())

    def on_kept() -> tuple[int, float, float]:
        return _best_term(table.compress(rows, axis=0), width)

    table, through = table_of(some, terms), None
    best, _, gain = (0, 0.0, 0.0) if count == len(rows) else _best_term(table, width)
    if gain > LEAST_GAIN and _continues(sample, inner, Term.of(terms[best]), 0.0):
        curved = table[:, [*range(width + 1), width + 1 + best]]
        through = _through_rejected(curved, rows, on_kept()[1])
    if through is None:
        best, _, gain = on_kept() if among_kept else (0, 0.0, 0.0)
        if gain <= LEAST_GAIN or not _continues(inner, inner, Term.of(terms[best]), 0.25):
            return None
    rows = rows if through is None else through
    whole = table_of(slice(None), terms[best : best + 1])
    errors = _errors(whole, whole[some].compress(rows, axis=0))
    scale = math.sqrt(np.square(errors[some][rows]).sum() / (np.count_nonzero(rows) - width - 1))
    unit = float(units[-1] * (1.0 if roots is None else roots.max()))
    return Bend(Term.of(terms[best]), scale * unit, errors <= CUTOFF * max(scale, 1e-9))


def _best_term(table: Floats, width: int) -> tuple[int, float, float]:
    """Its number, the scale without it, and the share of the error it removes; 0 if by chance."""
    base, rest = table[:, :width], table[:, width:]
    left = base @ lapack.dpotrs(cholesky(upper_gram(base), len(base)), base.T @ rest)[0]
    squares, whole = subtract_fitted(table, left)
    best, gain = greatest_gain(left[:, 0] @ left[:, 1:], squares, whole)
    freedom = max(len(table) - width - 1, 1)
    scale = math.sqrt(squares[0] / (freedom + 1))
    significant = gain > _gain_by_chance(freedom, len(squares) - 1) and scale > 1e-9
    return best, scale, float(gain) * bool(significant)


@lru_cache(maxsize=4096)
def _gain_by_chance(freedom: int, terms: int) -> float:
    critical = fdtri(1, freedom, 1 - LEVEL / terms)
    return float(critical / (critical + freedom))


def _continues(points: Floats, core: Floats, term: Term, trimmed: float) -> bool:
    """Whether the points continue the core's range, which is `trimmed` by that share at each end.

    Remote rows would suit many a curve.
    """
    for column in term.columns:
        values = points[:, column]
        low, high = np.quantile(core[:, column], [trimmed, 1 - trimmed])
        ranges = np.maximum(np.maximum(values - low, high - values), high - low)
        ranges.sort()
        if np.count_nonzero((ranges[1:] / WIDEST_STEP > ranges[:-1]) & (ranges[:-1] != 0)):
            return False
    return True


def _through_rejected(table: Floats, kept: Mask, scale: float) -> Mask | None:
    """The rows of a curve that holds the kept rows as well as a hyperplane did, and most others."""
    rows, width = np.ones(len(kept), dtype=bool), table.shape[1] - 2
    for _ in range(3):
        errors = _errors(table, table[rows])
        rows = errors <= max(CUTOFF * MAD_TO_SD * median(errors), 1e-9)
    if rows[~kept].mean() <= 0.5:
        return None
    # Any one cluster lies on some curve. So the term must do more than shift the rejected rows.
    flat = table * (np.arange(width + 2) <= width)
    off = _errors(flat, flat[kept])
    shifted = ~kept & (off > median(off[~kept]) / 2)  # A good row rejected by chance is not.
    gain = _best_term(np.column_stack([shifted, table])[rows], width + 1)[2]
    scale *= LENIENCE if gain > SURE_GAIN else 1.0
    on_kept = np.sqrt(np.square(errors[kept]).sum() / (kept.sum() - width))
    tight = on_kept <= ON_KEPT * scale and np.square(errors[rows]).mean() <= (ON_ALL * scale) ** 2
    return rows if tight and gain > CLEARING_GAIN else None


def _errors(table: Floats, basis: Floats) -> Floats:
    """Of least squares on `basis`, where the response comes before the last column, the term."""
    design = basis[:, :-1].copy()
    design[:, -1] = basis[:, -1]
    coef = lapack.dpotrs(cholesky(upper_gram(design), len(design)), design.T @ basis[:, -2])[0]
    vector = appended(coef, coef[-1])
    vector[-2] = -1.0
    return np.abs(table @ vector)
