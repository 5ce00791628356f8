"""Sets of rows that may be the good ones, by concentration steps under a lasso and a ridge."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.order import smallest, trimmed_squares
from hpfit.methods.sparse.reweighting import near_rows
from hpfit.methods.sparse.table import LEAST_SAVING, Model, Table

# As shares of the largest penalty that leaves a term. Below these a lasso passes through any rows.
LASSO_PATH = np.geomspace(0.7, 0.03, 8)
CARRIED = 2
LASSO_STEPS, RIDGE_STEPS = 3, 6
# In scales. A cell is plainly in its column's tail from here on.
TAIL = 5.0

_COST = attrgetter("cost")


class Subset(NamedTuple):
    cost: float
    rows: Mask
    model: Model


def proposed_sets(table: Table, counts: Sequence[int], deadline: Deadline) -> Iterator[Mask]:
    """`counts` are the numbers of rows to cover, the largest first."""
    everything, (alone, together) = np.ones(len(table.y), dtype=bool), remoteness(table)
    for covered in counts:
        orders = (alone, together, np.abs(table.y), table.y, -table.y)
        starts = [everything, *(smallest(order, covered) for order in orders)]
        yield near_rows(_by_lasso(table, starts, covered, deadline), counts[-1], table.step)
    # Trimmed fits give up a spectrum's extremes, which a fit to them all may predict well.
    yield near_rows(table.y * table.roots, counts[-1], table.step)
    is_remote = remote_rows(table)
    for start in (everything, smallest(alone, counts[0])):
        yield (rows := _by_ridge(table, start, is_remote, counts))
    # Remote rows that a flat fit suits would hide any slope from the search.
    if np.count_nonzero(rows := rows & ~is_remote) >= counts[-1]:
        yield rows


def remote_rows(table: Table) -> Mask:
    """Those that are in the tails of most columns."""
    return (np.abs(table.columns) > TAIL).mean(axis=0) > 0.5


def remoteness(table: Table) -> tuple[Floats, Floats]:
    """Each row's in all columns, and in those where many rows are remote.

    Fourth powers show a row that is remote in a few columns, which squares would drown.
    """
    powers = np.square(np.square(table.columns))
    alone = powers.sum(axis=0)
    np.minimum(powers, TAIL**4, out=powers)
    return alone, np.square(powers.mean(axis=1)) @ powers


def _by_lasso(table: Table, starts: list[Mask], covered: int, deadline: Deadline) -> Floats:
    """The residuals of the best refit along a path of sparse LTS fits.

    The trimmed objective does not choose, since a wrong subset can win it.
    """
    fresh = [Subset(np.inf, rows, table.mean(rows)) for rows in starts]
    best = min((_refitted(table, each, covered) for each in fresh), key=_COST)
    carried: list[Subset] = []
    for penalty in min(map(table.largest_penalty, starts)) * LASSO_PATH:
        if deadline.reached():
            break
        fresh = [_lasso(table, each.rows, penalty, each.model) for each in fresh]
        found = list(_concentrated(table, [*fresh, *carried, best], penalty, covered))
        carried = sorted(found, key=_COST)[:CARRIED]
        best = min(best, *(_refitted(table, each, covered) for each in found + fresh), key=_COST)
    return best.model.residuals


def _lasso(table: Table, rows: Mask, penalty: float, start: Model) -> Subset:
    model = table.elastic_net(rows, penalty, 1.0, start)
    return Subset(table.objective(rows, model, penalty, 1.0), rows, model)


def _concentrated(
    table: Table, starts: list[Subset], penalty: float, covered: int
) -> Iterator[Subset]:
    """A start ends where it meets rows that were already fitted."""
    seen = set()
    for start in starts:
        subset = start
        for _ in range(LASSO_STEPS):
            rows = smallest(np.abs(subset.model.residuals), covered)
            if rows.tobytes() in seen:
                break
            seen.add(rows.tobytes())
            subset = _lasso(table, rows, penalty, subset.model)
        if subset is not start:
            yield subset


def _refitted(table: Table, subset: Subset, covered: int) -> Subset:
    """Concentration steps without shrinkage, in each of which the terms may change too."""
    model = table.exchanged(subset.rows, table.pruned(subset.rows, subset.model).model).model
    best = Subset(np.inf, subset.rows, model)
    while True:
        rows = smallest(np.abs(best.model.residuals), covered)
        cost, model = table.exchanged(rows, best.model)
        if not cost < best.cost - LEAST_SAVING:
            return best
        best = Subset(cost, rows, model)


def _by_ridge(table: Table, rows: Mask, is_remote: Mask, counts: Sequence[int]) -> Mask:
    """Each step takes the ridge whose held-out residuals have the least trimmed sum."""
    for _ in range(RIDGE_STEPS):
        ridge, penalties = table.ridge(rows), table.ridge_penalties
        residuals = ridge.held_out(penalties)
        best = np.argmin(trimmed_squares(residuals, counts[0]))
        scaled = residuals[best] / np.where(is_remote, 1.0, ridge.spreads(penalties[best]))
        before, rows = rows, near_rows(scaled, counts[-1], table.step)
        if (before == rows).all():
            break
    return rows
