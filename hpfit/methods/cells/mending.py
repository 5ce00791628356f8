"""A fit with other values in the hidden cells.

Each gets the value that its row's other predictors suggest, and the row a weight for the doubt
that this adds (Beale and Little 1975). The method then fits those rows as it would any.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer, Cells, Moments
from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.methods.cells.constants import (
    FEW,
    FEWEST_ROWS,
    GROSS,
    LAST_STEPS,
    LEAST_GAIN_OF_WEIGHTS,
    MOST_STEPS,
    NOT_SEEN,
    OFF,
    ROWS_A_COLUMN,
    TOLERANCE,
)
from hpfit.methods.cells.law import Model
from hpfit.methods.cells.rows import off_the_plane
from hpfit.methods.cells.table import CellTable

# The method, for a problem and any weights.
Solve = Callable[[Problem, Floats | None], Answer]


def mended_fit(
    solve: Solve, problem: Problem, weights: Floats | None, table: CellTable, hidden: Mask
) -> Answer:
    """The law rests first on the rows that look ordinary, and then on those that the fit keeps."""
    is_far = (np.abs(table.scores[:, :-1]) > GROSS) & table.judged & ~table.coarse & ~hidden
    usual = table.trusted & ~is_far.any(axis=1)
    if table.has_gaps:
        usual &= ~_off_by_complete_rows(solve, problem, weights, table, hidden, usual)
    usual = usual if 2 * np.count_nonzero(usual) > problem.rows else table.trusted
    found = _under_law_of(usual, solve, problem, weights, table, hidden)
    changed = usual == found.outliers
    if (changed.mean() >= FEW or is_far[changed].any()) and not problem.deadline.reached():
        return _under_law_of(~found.outliers, solve, problem, weights, table, hidden)
    return found


def _off_by_complete_rows(
    solve: Solve,
    problem: Problem,
    weights: Floats | None,
    table: CellTable,
    hidden: Mask,
    usual: Mask,
) -> Mask:
    """Outliers that would hide in the doubt of filled rows, as the complete rows show them."""
    complete, off = ~hidden.any(axis=1), np.zeros(problem.rows, dtype=bool)
    if np.count_nonzero(complete) < max(FEWEST_ROWS, ROWS_A_COLUMN * problem.columns):
        return off
    own = None if weights is None else weights[complete] / median(weights)
    found = solve(replace(problem, points=problem.points[complete]), own)
    centre, spreads = table.centre, table.spreads
    model = Model.first(table.scores[usual], np.column_stack([hidden, off])[usual])._replace(
        slopes=found.coef * spreads[:-1] / spreads[-1],
        intercept=(found.intercept + found.coef @ centre[:-1] - centre[-1]) / spreads[-1],
        noise=(found.objective / spreads[-1]) ** 2,
    )
    off = off_the_plane(model, model.law.filled(table.scores[:, :-1], hidden), table.scores[:, -1])
    off[complete] = found.outliers
    return off


def _under_law_of(
    rows: Mask,
    solve: Solve,
    problem: Problem,
    weights: Floats | None,
    table: CellTable,
    hidden: Mask,
) -> Answer:
    model = settled(table, hidden, rows, problem.deadline)
    filled = model.law.filled(table.scores[:, :-1], hidden)
    own = np.ones(problem.rows) if weights is None else weights / median(weights)
    shares = 1 / (1 + own * filled.variances_along(model.slopes) / model.noise)
    if shares.mean() * np.mean(1 / shares) > 1 + LEAST_GAIN_OF_WEIGHTS:
        weights = shares if weights is None else shares * weights
    else:
        shares = np.ones(problem.rows)

    points, cells = problem.points.copy(), cells_of(table, hidden, filled.values, shares)
    points[cells.rows, cells.columns] = cells.expected
    found = solve(replace(problem, points=points), weights)
    if problem.fit_intercept and found.outliers.any():
        found = _with_lost_levels(found, table, hidden, model, points, weights)
    # The model has an intercept and one spread, and it cannot better an exact fit.
    is_even = np.ptp(own) == 0 and found.details.precisions is None
    if problem.fit_intercept and is_even and found.details.scale:
        found = _likelier(found, table, hidden, model, filled.values, shares, problem.deadline)
    moments = Moments(*table.in_own_units(model.law))
    return found.with_details(cells=_to_blame(cells, points, found), moments=moments)


def settled(table: CellTable, hidden: Mask, among: Mask, deadline: Deadline) -> Model:
    """EM on a sample and then on all rows, with the responses that are gross errors hidden too."""
    model, every = None, np.flatnonzero(among)
    for rows in [every[:: table.step], every][table.step == 1 :]:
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


def cells_of(table: CellTable, hidden: Mask, filled: Floats, shares: Floats) -> Cells:
    rows, columns = hidden.nonzero()
    expected = table.centre[columns] + table.spreads[columns] * filled[hidden]
    return Cells(rows, columns, table.points[rows, columns], expected, shares[rows])


def _with_lost_levels(
    found: Answer,
    table: CellTable,
    hidden: Mask,
    model: Model,
    points: Floats,
    weights: Floats | None,
) -> Answer:
    """If a whole level was rejected, only filled cells hold its coefficient. Its own rows vote."""
    rows = table.sample[~found.outliers[table.sample]]
    both = np.column_stack([hidden[rows], np.zeros(len(rows), dtype=bool)])
    X = (points[:, :-1] - table.centre[:-1]) / table.spreads[:-1]
    for _ in range(LAST_STEPS):
        model = model.refined(table.scores[rows], both)
    variances, directions = np.linalg.eigh(model.law.covariance)
    coef, intercept, outliers = found.coef, found.intercept, found.outliers
    roots = 1.0 if weights is None else np.sqrt(weights)
    for variance, direction in zip(variances[variances < NOT_SEEN], directions.T, strict=False):
        along = (X - model.law.mean) @ direction
        level = found.outliers & (np.abs(along) > NOT_SEEN**0.25)
        if not level.any():
            continue
        errors = points[:, -1] - intercept - points[:, :-1] @ coef
        rise = median(errors[level] / along[level])
        before, after = roots * errors, roots * (errors - rise * along)
        harm = (after**2 - before**2)[~found.outliers].sum()
        only_filled = np.mean(along[rows] ** 2) > variance / NOT_SEEN**0.5
        if harm > (GROSS * found.objective) ** 2 and not only_filled:
            continue  # The kept rows' own cells know better.
        slopes = rise * direction / table.spreads[:-1]
        intercept -= slopes @ table.centre[:-1] + rise * model.law.mean @ direction
        coef, outliers = coef + slopes, outliers & ~(level & (abs(after) <= OFF * found.objective))
    return replace(found, coef=coef, intercept=float(intercept), outliers=outliers)


def _to_blame(cells: Cells, mended: Floats, found: Answer) -> Cells:
    """An outlier stays as it was given, unless its wild cells made most of its error."""
    errors = mended[:, -1] - found.intercept - mended[:, :-1] @ found.coef
    rises = np.nan_to_num(cells.given - cells.expected) * found.coef[cells.columns]
    as_given = errors - np.bincount(cells.rows, rises, len(mended))
    explained = ~found.outliers | (2 * np.abs(errors) < np.abs(as_given))
    return cells.among(np.isnan(cells.given) | explained[cells.rows])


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
