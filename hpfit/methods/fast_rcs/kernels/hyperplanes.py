"""Hyperplanes through random rows of a subset, solved side by side with one in each lane.

`systems[i, j]` is entry j of equation i, and the last of `systems` takes the vectors. The spare
lanes hold copies of the first.
"""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import inner_step, step
from hpfit.core.kernels.elemental import PIVOT_TOLERANCE, through_rows, workspace
from hpfit.methods.fast_rcs.kernels.lanes import HYPERPLANES, LANES, each, if_at_most, load, store

# A draw with a smaller pivot is left to the solver that passes over dependent rows.
DOUBTFUL_PIVOT = 1e3 * PIVOT_TOLERANCE


@inner_step
def _draw_rows(table: Floats, members: Indices, drawn: Indices, systems: Floats) -> None:
    for lane in range(HYPERPLANES):
        for slot in range(len(drawn)):
            pick = np.uint64(slot + int(np.random.random() * (len(members) - slot)))
            members[slot], members[pick] = members[pick], members[slot]
            drawn[slot, lane] = members[slot]
    for slot in range(len(drawn)):
        equation = systems[slot]
        for lane in range(LANES):
            row = table[np.uint64(drawn[slot, lane if lane < HYPERPLANES else 0])]
            for column in range(len(row)):
                equation[column, lane] = row[column]


@inner_step
def _solve(systems: Floats, least: Floats, scratch: Floats) -> None:
    """By Crout's elimination, with each lane's own exchanges. Notes the least squared pivots."""
    last = len(systems) - 1
    store(least, each(np.inf))
    for column in range(last):
        largest, where = each(-1.0), each(float(column))
        for row in range(column, last):
            entry = load(systems[row, column])
            for earlier in range(column):
                entry = entry - load(systems[row, earlier]) * load(systems[earlier, column])
            store(systems[row, column], entry)
            where = if_at_most(entry * entry, largest, where, each(float(row)))
            largest = if_at_most(entry * entry, largest, largest, entry * entry)
        store(least, if_at_most(largest, load(least), largest, load(least)))
        store(scratch, where)
        pivot_row = systems[column]
        for lane in range(LANES):
            other = systems[np.uint64(scratch[lane])]
            for at in range(last + 1):
                pivot_row[at, lane], other[at, lane] = other[at, lane], pivot_row[at, lane]
        store(scratch, each(1.0) / load(pivot_row[column]))
        for later in range(column + 1, last + 1):
            entry = load(pivot_row[later])
            for earlier in range(column):
                entry = entry - load(pivot_row[earlier]) * load(systems[earlier, later])
            store(pivot_row[later], entry * load(scratch))
    store(systems[last, last], each(-1.0))
    for row in range(last - 1, -1, -1):
        entry = load(systems[row, last])
        for later in range(row + 1, last):
            entry = entry - load(systems[row, later]) * load(systems[last, later])
        store(systems[last, row], entry)


@step
def draw_hyperplanes(table: Floats, members: Indices, systems: Floats) -> Floats:
    """A regression's vectors, one a column."""
    width = table.shape[1]
    scratch, vectors = np.empty((2, LANES)), systems[-1]
    _draw_rows(table, members, np.empty((width - 1, HYPERPLANES), np.int64), systems)
    _solve(systems, scratch[0], scratch[1])
    for lane in range(LANES):
        if not scratch[0, lane] > DOUBTFUL_PIVOT**2:
            repaired = np.empty(width)
            through_rows(table, members[:0], members, True, workspace(width), repaired)
            for column in range(width):
                vectors[column, lane] = repaired[column]
    return vectors
