"""A regression that keeps the rest of a row whose cell is wild or missing.

Each such cell gets the value that the row's other predictors suggest, and the row a weight for the
doubt that this adds (Beale and Little 1975). The method then fits those rows as it would any.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hpfit.answer import NO_CELLS, Answer, Cells, Moments
from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.errors import ShapeError
from hpfit.methods.cells.constants import (
    GROSS,
    LAST_STEPS,
    LEAST_GAIN,
    LEAST_GAIN_OF_WEIGHTS,
    MOST_STEPS,
    TOLERANCE,
)
from hpfit.methods.cells.law import Model
from hpfit.methods.cells.rows import off_the_plane
from hpfit.methods.cells.table import CellTable
from hpfit.methods.cells.wild import wild_cells

# The method, for a problem and any weights.
Solve = Callable[[Problem, Floats | None], Answer]


def fit_by_cells(
    solve: Solve, problem: Problem, weights: Floats | None, impute: bool, measured: Mask | None
) -> Answer:
    """Only with `impute` may the problem have NaN. `measured` is as for `CellTable`."""
    if impute:
        _require_enough(problem)
    table, plain = CellTable(problem.points, measured), None
    suspicious = table.sways()
    if not table.has_gaps:
        plain = solve(problem, weights)
        suspicious = suspicious and _may_gain(table, plain)
    wild = wild_cells(table, problem.deadline) if suspicious else None
    if plain is not None and wild is None:
        plain = replace(plain, status="time_limit") if problem.deadline.cut_short else plain
        if not impute:
            return plain
        # New rows may have gaps, though these have none.
        law = Model.first(table.scores[~plain.outliers], table.missing[~plain.outliers]).law
        return plain.with_details(moments=Moments(*table.in_own_units(law)))
    hidden = table.missing[:, :-1] if wild is None else table.missing[:, :-1] | wild
    found = _mended(solve, problem, weights, table, hidden)
    # A row that is an outlier even so has more wrong with it than a cell, and stays as it was.
    cells = found.details.cells or NO_CELLS
    cells = cells.among(np.isnan(cells.given) | ~found.outliers[cells.rows])
    if plain is not None and (not len(cells.rows) or found.status == "time_limit"):
        moments = found.details.moments if impute else None
        return replace(plain, status=found.status).with_details(moments=moments)
    return found.with_details(cells=cells)


def causes_of_outliers(points: Floats, outliers: Mask, measured: Mask) -> Cells:
    """The wild cells without which their rows would be no outliers. Most of such a row is sound."""
    if not outliers.any() or not (table := CellTable(points, measured)).sways(outliers):
        return NO_CELLS
    if (wild := wild_cells(table, never := Deadline())) is None:
        return NO_CELLS
    model = _settled(table, wild, never)
    filled = model.law.filled(table.scores[:, :-1], wild)
    explained = outliers & ~off_the_plane(model, filled, table.scores[:, -1])
    explained &= 2 * np.count_nonzero(wild, axis=1) < wild.shape[1]
    return _cells(table, wild & explained[:, np.newaxis], filled.values, np.ones(len(points)))


def _cells(table: CellTable, hidden: Mask, filled: Floats, shares: Floats) -> Cells:
    rows, columns = hidden.nonzero()
    expected = table.centre[columns] + table.spreads[columns] * filled[hidden]
    return Cells(rows, columns, table.points[rows, columns], expected, shares[rows])


def _require_enough(problem: Problem) -> None:
    """With no more values than columns, the other columns would seem to determine this one."""
    seen = np.count_nonzero(problem.points == problem.points, axis=0)
    if seen.min() <= problem.columns:
        raise ShapeError(
            f"To impute among {problem.columns:,} columns, each needs {problem.columns + 1:,} "
            f"values, and one has {seen.min():,}. Leave out that column, or others."
        )


def _may_gain(table: CellTable, plain: Answer) -> bool:
    """Whether far cells sway the fit, or cost it rows that would be worth having."""
    kept = ~plain.outliers
    if table.sways(kept):
        return True
    lost = table.far[plain.outliers]
    lost = lost[lost.any(axis=1)]
    if len(lost) < LEAST_GAIN * np.count_nonzero(kept):
        return False
    some = table.scores[table.sample][kept[table.sample]]
    model = Model.first(some, np.zeros(some.shape, dtype=bool))
    doubts = lost @ (model.slopes**2 / model.law.precision.diagonal()) / model.noise
    return bool(
        ((1 - lost.mean(axis=1)) / (1 + doubts)).sum() > LEAST_GAIN * np.count_nonzero(kept)
    )


def _mended(
    solve: Solve, problem: Problem, weights: Floats | None, table: CellTable, hidden: Mask
) -> Answer:
    model = _settled(table, hidden, problem.deadline)
    filled = model.law.filled(table.scores[:, :-1], hidden)
    own = np.ones(problem.rows) if weights is None else weights / median(weights)
    shares = 1 / (1 + own * filled.variances_along(model.slopes) / model.noise)
    if shares.mean() * np.mean(1 / shares) > 1 + LEAST_GAIN_OF_WEIGHTS:
        weights = shares if weights is None else shares * weights
    else:
        shares = np.ones(problem.rows)

    points, cells = problem.points.copy(), _cells(table, hidden, filled.values, shares)
    points[cells.rows, cells.columns] = cells.expected
    found = solve(replace(problem, points=points), weights)
    # The law knows no origin, and one spread.
    if problem.fit_intercept and np.ptp(own) == 0 and found.details.precisions is None:
        found = _likelier(found, table, hidden, model, filled.values, shares, problem.deadline)
    return found.with_details(cells=cells, moments=Moments(*table.in_own_units(model.law)))


def _settled(table: CellTable, hidden: Mask, deadline: Deadline) -> Model:
    """EM on a sample and then on all rows, with the responses that are gross errors hidden too."""
    model = None
    for rows in [slice(None)] if table.sample.step == 1 else [table.sample, slice(None)]:
        scores, gaps = table.scores[rows], hidden[rows]
        X, y = scores[:, :-1], scores[:, -1]
        for step in range(MOST_STEPS):
            if model is None:
                both = np.column_stack([gaps, np.abs(y) > GROSS])
                model = Model.first(scores, both)
            elif step % 2 == 0:
                both = np.column_stack([gaps, off_the_plane(model, model.law.filled(X, gaps), y)])
            before, model = model.noise, model.refined(scores, both)
            if step >= 2 and (abs(model.noise / before - 1) < TOLERANCE or deadline.reached()):
                break
    assert model is not None
    return model


def _likelier(
    found: Answer,
    table: CellTable,
    hidden: Mask,
    model: Model,
    filled: Floats,
    shares: Floats,
    deadline: Deadline,
) -> Answer:
    """The fit, moved as far as the likeliest hyperplane of its rows lies from their least squares.

    A response also says something of its row's hidden cells, which is worth a tenth of the error.
    """
    kept = ~found.outliers
    scores, roots = table.scores[kept], np.sqrt(shares[kept])
    design = np.column_stack([filled[kept], np.ones(len(scores))]) * roots[:, np.newaxis]
    start = np.linalg.lstsq(design, scores[:, -1] * roots, rcond=None)[0]
    model = model._replace(slopes=start[:-1], intercept=start[-1])
    both = np.column_stack([hidden[kept], np.zeros(len(scores), dtype=bool)])
    for _ in range(LAST_STEPS):
        if deadline.reached():
            break
        model = model.refined(scores, both)
    slopes = (model.slopes - start[:-1]) * table.spreads[-1] / table.spreads[:-1]
    shift = (model.intercept - start[-1]) * table.spreads[-1] - slopes @ table.centre[:-1]
    return replace(found, coef=found.coef + slopes, intercept=float(found.intercept + shift))
