"""A problem's data in standard units, where tolerances mean the same for every column."""

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices
from hpfit.core.gram import upper_gram
from hpfit.core.kernels.columns import fill_standardised, to_deviations, transposed
from hpfit.core.order import least, median, medians_in_place
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.scatter import RANK_TOLERANCE

# A predictor that earlier ones explain to this share of its size costs a Gram matrix four digits.
NEARLY_DEPENDENT = 1e-2
MOST_TURNS = 8
# A smaller sum of squares may have lost digits to underflow.
UNDERFLOW = 1e-280


class Design:
    """`table` holds a column of ones if there is an intercept, then the standardised columns.

    Here a hyperplane is a vector v, with residuals `table @ v`. In a regression v ends in −1, and
    predictors that the others determine are left out, and those that they nearly determine are
    replaced by what is new in them; neither with `keep_dependent`.

    Attributes:
        scales: Each column's spread, in the problem's own units.
        unit: One unit of the last column, in the problem's own units.
        predictors: Those of a regression's columns that are not left out.
        amplification: How many times larger than its entries' last digit the table's rounding is.
        responses: The table's columns that get a turn as the response.
    """

    def __init__(self, problem: Problem, keep_dependent: bool = False) -> None:
        self._intercept = int(problem.fit_intercept)
        self.table, self._centre, self.scales = standardised(problem.points, problem.fit_intercept)
        self.unit = float(self.scales[-1])
        self._kept = np.arange(self.table.shape[1])
        self._turn: Floats | None = None
        if problem.regression and not keep_dependent and not _is_well_conditioned(self.table):
            problem.require_predictor()
            self._kept = np.append(independent_columns(self.table[:, :-1]), self._kept[-1])
            if len(self._kept) < self.table.shape[1]:
                self.table = np.ascontiguousarray(self.table[:, self._kept])
            self._turn = _decorrelate(self.table, self._intercept)
        self.predictors = self._kept[self._intercept : -1] - self._intercept
        self.amplification = (
            1.0 if self._turn is None else float(np.abs(self._turn).sum(axis=0).max())
        )
        self.parameters = self.table.shape[1] - 1
        first_response = self.parameters if problem.regression else self._intercept
        self.responses = np.arange(first_response, self.parameters + 1)

    def in_own_units(self, vectors: Floats) -> Floats:
        """Vectors, one a row, as a normal followed by an offset. Residuals grow by `unit`."""
        return np.column_stack(self._normals_and_offsets(vectors))

    def hyperplane(self, vector: Floats) -> Hyperplane:
        normal, offset = self._normals_and_offsets(vector)
        return Hyperplane(normal, float(offset))

    def _normals_and_offsets(self, vectors: Floats) -> tuple[Floats, Floats]:
        full = vectors if self._turn is None else vectors @ self._turn.T
        if len(self._kept) < (width := self._intercept + len(self.scales)):
            narrow, full = full, np.zeros((*full.shape[:-1], width))
            full[..., self._kept] = narrow
        normals = np.multiply(full[..., self._intercept :], self.unit / self.scales, order="C")
        return normals, (self.unit * full.T[0] - normals @ self._centre) * self._intercept


def standardised(points: Floats, intercept: bool) -> tuple[Floats, Floats, Floats]:
    """A design's table, and the centre and the scales that made it."""
    centre, scales = centre_and_scales(points, intercept)
    table = np.empty((len(points), intercept + points.shape[1]))
    fill_standardised(np.ascontiguousarray(points), centre, scales, table)
    return table, centre, scales


def centre_and_scales(points: Floats, centred: bool) -> tuple[Floats, Floats]:
    """Medians and median deviations, so that gross outliers do not flatten the other rows."""
    columns = transposed(np.ascontiguousarray(points))
    centre = medians_in_place(columns) if centred else np.zeros(len(columns))
    to_deviations(columns, centre)
    scales = medians_in_place(columns)
    for column, scale in enumerate(scales.tolist()):
        if scale == 0:  # Mostly tied, as a dummy is.
            others = columns[column][columns[column] > 0]
            scales[column] = median(others) if len(others) else 1.0
    return centre, scales


def _has_pivots_above(gram: Floats, share: float) -> bool:
    """Whether each column keeps that share of its length when earlier ones are projected out."""
    factor, failed = linalg.lapack.dpotrf(gram)
    # A column that overflowed fails the comparison.
    pivots = zip(factor.diagonal().tolist(), gram.diagonal().tolist(), strict=True)
    return not failed and all(pivot * pivot > share**2 * whole for pivot, whole in pivots)


def _is_well_conditioned(table: Floats) -> bool:
    return _has_pivots_above((table.T @ table)[:-1, :-1], NEARLY_DEPENDENT)


def _balanced_factor(matrix: Floats) -> Floats:
    """QR with equal weight for every row, or one wild row would make its columns look alike."""
    balanced = matrix / np.maximum(np.abs(matrix).max(axis=1, keepdims=True), 1.0)
    return linalg.qr(balanced, mode="raw", check_finite=False)[1]


def _decorrelate(table: Floats, intercept: int) -> Floats | None:
    """Replace nearly dependent predictors by their residuals, and give the matrix that does so.

    Wild rows hide a part of the dependence. Each turn shrinks their weight, as in Tyler (1987).
    """
    whole = None
    for _ in range(MOST_TURNS):
        factor = _balanced_factor(table[:, :-1])
        weak = np.abs(np.diag(factor)) < NEARLY_DEPENDENT * np.linalg.norm(factor, axis=0)
        if not weak.any():
            break
        replaced = np.flatnonzero(weak)
        turn = np.eye(table.shape[1])
        turn[:-1, replaced] = linalg.solve_triangular(factor, turn[:-1, replaced])
        centre, scales = centre_and_scales(table @ turn[:, replaced], bool(intercept))
        turn[0, replaced] -= centre
        turn[:, replaced] /= scales
        table[:, replaced] = table @ turn[:, replaced]
        whole = turn if whole is None else whole @ turn
    return whole


def are_plainly_independent(columns: Floats, intercept: bool) -> bool:
    """If so, `independent_columns` keeps all of their standardised table. This needs no medians.

    About any row, a column has at least half the sum of squares that it has about its median.
    """
    table = np.empty((len(columns), intercept + columns.shape[1]))
    origin, units = columns[0] * float(intercept), np.ones(columns.shape[1])
    fill_standardised(np.ascontiguousarray(columns), origin, units, table)
    gram = upper_gram(table)
    return least(gram.diagonal()) > UNDERFLOW and _has_pivots_above(gram, NEARLY_DEPENDENT)


def independent_columns(matrix: Floats) -> Indices:
    """The columns that earlier ones do not determine."""
    with np.errstate(over="ignore", invalid="ignore"):  # Then the balanced factor decides.
        gram = matrix.T @ matrix
    if _has_pivots_above(gram, 1e-5):
        return np.arange(matrix.shape[1])
    factor = _balanced_factor(matrix)
    basis = np.empty((len(factor), 0))
    kept = []
    for index, column in enumerate(factor.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)
        if np.linalg.norm(rest) > 100 * RANK_TOLERANCE * np.linalg.norm(column):
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
            kept.append(index)
    return np.array(kept, dtype=np.int64)
