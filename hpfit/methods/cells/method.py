"""A regression that keeps the rest of a row whose cell is wild or missing.

The fit to whole rows stands, unless far cells sway it or cost it many rows, some of them are wild,
and mending those does the other rows no harm.
"""

from dataclasses import replace

import numpy as np
from scipy.special import fdtri

from hpfit.answer import NO_CELLS, Answer, Cells, Moments
from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.problem import Problem
from hpfit.errors import ShapeError
from hpfit.methods.cells.constants import CODE, FEW, HARM_LEVEL
from hpfit.methods.cells.law import Model
from hpfit.methods.cells.mending import Solve, cells_of, mended_fit, settled
from hpfit.methods.cells.rows import off_the_plane
from hpfit.methods.cells.table import CellTable
from hpfit.methods.cells.wild import wild_cells


def fit_by_cells(
    solve: Solve, problem: Problem, weights: Floats | None, impute: bool, measured: Mask | None
) -> Answer:
    """Only with `impute` may the problem have NaN. `measured` is as for `CellTable`."""
    if impute:
        _require_enough(problem)
    if impute and np.isnan(problem.points).any():
        table = CellTable(problem.points, measured)
        wild = wild_cells(table, problem.deadline) if table.sways(table.far) else None
        hidden = table.missing[:, :-1] | (False if wild is None else wild)
        return mended_fit(solve, problem, weights, table, hidden)

    plain = solve(problem, weights)
    table = CellTable(problem.points, measured, plain.outliers)
    wild = wild_cells(table, problem.deadline) if _may_pay(table, table.far, plain) else None
    if wild is not None and _may_pay(table, wild, plain):
        found = mended_fit(solve, problem, weights, table, wild)
        explains = 2 * len((found.details.cells or NO_CELLS).rows) > np.count_nonzero(wild)
        if explains and not (problem.deadline.cut_short or _harms(problem, weights, found, plain)):
            return found
    if impute:  # New rows may have gaps, though these have none.
        law = Model.first(table.scores[~plain.outliers], table.missing[~plain.outliers]).law
        plain = plain.with_details(moments=Moments(*table.in_own_units(law)))
    return replace(plain, status="time_limit") if problem.deadline.cut_short else plain


def causes_of_outliers(points: Floats, outliers: Mask, measured: Mask | None) -> Cells:
    """The wild cells without which their rows would be no outliers."""
    table, never = CellTable(points, measured, outliers), Deadline()
    suspects = table.far & outliers[:, np.newaxis]
    if not table.sways(suspects) or (wild := wild_cells(table, never)) is None:
        return NO_CELLS
    model = settled(table, wild, ~outliers, never)
    filled = model.law.filled(table.scores[:, :-1], wild)
    explained = outliers & ~off_the_plane(model, filled, table.scores[:, -1])
    # Among few predictors a far one may be the whole row's fault, unless it is as far as a code.
    is_code = (wild & (np.abs(table.scores[:, :-1]) > CODE)).any(axis=1)
    explained &= is_code | (2 * np.count_nonzero(wild, axis=1) < wild.shape[1])
    return cells_of(table, wild & explained[:, np.newaxis], filled.values, np.ones(len(points)))


def _require_enough(problem: Problem) -> None:
    """With no more values than columns, the other columns would seem to determine this one."""
    seen = np.count_nonzero(problem.points == problem.points, axis=0)
    if seen.min() <= problem.columns:
        raise ShapeError(
            f"To impute among {problem.columns:,} columns, each needs {problem.columns + 1:,} "
            f"values, and one has {seen.min():,}. Leave out that column, or others."
        )


def _may_pay(table: CellTable, cells: Mask, plain: Answer) -> bool:
    """Whether these cells sway the fit, or cost it rows that would be worth having."""
    if not cells.any():
        return False
    kept = ~plain.outliers
    if table.sways(cells & kept[:, np.newaxis]):
        return True
    lost, enough = cells[plain.outliers], FEW * np.count_nonzero(kept)
    if len(lost := lost[lost.any(axis=1)]) < enough:
        return False
    some = (table.points[table.sample[kept[table.sample]]] - table.centre) / table.spreads
    model = Model.first(some, np.zeros(some.shape, dtype=bool))
    doubts = lost @ (model.slopes**2 / model.law.precision.diagonal()) / model.noise
    return bool(np.sum((1 - lost.mean(axis=1)) / (1 + doubts)) > enough)


def _harms(problem: Problem, weights: Floats | None, found: Answer, plain: Answer) -> bool:
    """Whether the outliers that were taken back pull the fit off the others, as a crowd does."""
    if np.mean(plain.outliers & ~found.outliers) < FEW:
        return False
    sound = ~(plain.outliers | found.outliers)
    sound[(found.details.cells or NO_CELLS).rows] = False
    weights = plain.details.precisions if weights is None else weights
    before, after = (
        problem.residual_scale(problem.hyperplane(each.coef, each.intercept), sound, weights)
        for each in (plain, found)
    )
    terms, spare = problem.parameters, max(np.count_nonzero(sound) - problem.parameters, 1)
    return bool(after**2 > before**2 * (1 + fdtri(terms, spare, 1 - HARM_LEVEL) * terms / spare))
