"""Lack of fit: one further term, such as a square, that a regression's errors call for."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.special import fdtri

from hpfit.core.arrays import Floats, Mask
from hpfit.core.gram import cholesky, upper_gram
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
MOST_ROWS, MOST_PREDICTORS, MOST_MULTIPLIED = 500, 30, 6
# Spreads. Beyond this a value is a gross error, whose square would swamp the other rows.
FARTHEST = 1e4


class Term(NamedTuple):
    """`formula` has a `{}` for the name of each of `columns`."""

    formula: str
    columns: tuple[int, ...]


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
    if points.shape[1] > MOST_PREDICTORS + 1 or np.count_nonzero(rows) < width + 4:
        return None
    if not (terms := _terms(points[some, :-1])):
        return None
    centre = points[some][rows].mean(axis=0) * intercept
    units = np.abs(points[some][rows] - centre).mean(axis=0) + 1e-300

    def table_of(part: slice, terms: list[Term]) -> Floats:
        """Any ones, the predictors, the response, and then the terms."""
        with np.errstate(all="ignore"):
            standard = np.clip((points[part] - centre) / units, -FARTHEST, FARTHEST)
        first, last = ([term.columns[at] for term in terms] for at in (0, -1))
        added, logs = (
            standard[:, first] * standard[:, last],
            [term.formula == LOG for term in terms],
        )
        added[:, logs] = np.log(np.maximum(points[part][:, np.compress(logs, first)], 1e-300))
        table = np.column_stack([*[np.ones(len(standard))] * intercept, standard, added])
        return table if roots is None else table * (roots[part, np.newaxis] / roots.max())

    table, sample = table_of(some, terms), points[some]
    through = None
    best, _, gain = (0, 0.0, 0.0) if rows.all() else _best_term(table, width)
    columns = sample[:, terms[best].columns]
    if gain > LEAST_GAIN and _is_unbroken(columns, columns[rows].min(0), columns[rows].max(0)):
        curved = table[:, [*range(width + 1), width + 1 + best]]
        through = _through_rejected(curved, rows, _best_term(table[rows], width)[1])
    if through is None:
        best, _, gain = _best_term(table[rows], width) if among_kept else (0, 0.0, 0.0)
        inner = sample[rows][:, terms[best].columns]
        if gain <= LEAST_GAIN or not _is_unbroken(inner, *np.quantile(inner, [0.25, 0.75], axis=0)):
            return None
    rows = rows if through is None else through
    whole = table_of(slice(None), [terms[best]])
    errors = _errors(whole, whole[some][rows])
    scale = float(np.sqrt(np.square(errors[some][rows]).sum() / (rows.sum() - width - 1)))
    unit = units[-1] * (1.0 if roots is None else roots.max())
    return Bend(terms[best], scale * float(unit), errors <= CUTOFF * max(scale, 1e-9))


def _terms(X: Floats) -> list[Term]:
    low, high = X.min(axis=0), X.max(axis=0)
    measured = np.flatnonzero(((low < X) & (high > X)).any(axis=0)).tolist()
    terms = [Term(SQUARE, (at,)) for at in measured]
    terms += [Term(LOG, (at,)) for at in measured if low[at] > 0]
    if X.shape[1] <= MOST_MULTIPLIED:
        terms += [Term(PRODUCT, (a, b)) for b in range(X.shape[1]) for a in range(b)]
    return terms


def _best_term(table: Floats, width: int) -> tuple[int, float, float]:
    """Its number, the scale without it, and the share of the error it removes; 0 if by chance."""
    base, rest = table[:, :width], table[:, width:]
    left = rest - base @ lapack.dpotrs(cholesky(upper_gram(base), len(base)), base.T @ rest)[0]
    squares = np.einsum("ij,ij->j", left, left)
    new = squares[1:] > 1e-10 * np.einsum("ij,ij->j", rest[:, 1:], rest[:, 1:])
    gains = new * np.square(left[:, 0] @ left[:, 1:]) / (squares[0] * squares[1:] + 1e-300)
    best, freedom = int(gains.argmax()), max(len(table) - width - 1, 1)
    critical = fdtri(1, freedom, 1 - LEVEL / len(gains))
    scale = float(np.sqrt(squares[0] / (freedom + 1)))
    significant = gains[best] > critical / (critical + freedom) and scale > 1e-9
    return best, scale, float(gains[best]) * bool(significant)


def _is_unbroken(columns: Floats, low: Floats, high: Floats) -> bool:
    """Whether the rows outside a range continue it. Remote rows would suit many a curve."""
    ranges = np.sort(np.maximum(np.maximum(columns - low, high - columns), high - low), axis=0)
    return bool(((ranges[1:] / WIDEST_STEP <= ranges[:-1]) | (ranges[:-1] == 0)).all())


def _through_rejected(table: Floats, kept: Mask, scale: float) -> Mask | None:
    """The rows of a curve that holds the kept rows as well as a hyperplane did, and most others."""
    rows, width = np.ones(len(kept), dtype=bool), table.shape[1] - 2
    for _ in range(3):
        errors = _errors(table, table[rows])
        rows = errors <= max(CUTOFF * MAD_TO_SD * median(errors), 1e-9)
    if rows[~kept].mean() <= 0.5:
        return None
    # Any one cluster lies on some curve. So the term must do more than shift the rejected rows.
    gain = _best_term(np.column_stack([~kept, table])[rows], width + 1)[2]
    scale *= LENIENCE if gain > SURE_GAIN else 1.0
    on_kept = np.sqrt(np.square(errors[kept]).sum() / (kept.sum() - width))
    tight = on_kept <= ON_KEPT * scale and np.square(errors[rows]).mean() <= (ON_ALL * scale) ** 2
    return rows if tight and gain > CLEARING_GAIN else None


def _errors(table: Floats, basis: Floats) -> Floats:
    """Of least squares on `basis`, where the response comes before the last column, the term."""
    design = np.delete(basis, -2, axis=1)
    coef = lapack.dpotrs(cholesky(upper_gram(design), len(design)), design.T @ basis[:, -2])[0]
    return np.abs(table @ np.insert(coef, -1, -1.0))
