"""Hyperplanes through random rows of a subset, solved side by side with one in each lane.

`systems[i, j]` is entry j of equation i, and the last of `systems` takes the vectors. The spare
lanes hold copies of the first.
"""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import inner_step, step
from hpfit.core.kernels.elemental import PIVOT_TOLERANCE, through_rows, workspace
from hpfit.methods.fast_rcs.kernels.lanes import (
    HYPERPLANES,
    LANES,
    each,
    gather,
    if_at_most,
    load,
    store,
)

# A draw with a smaller pivot is left to the solver that passes over dependent rows.
DOUBTFUL_PIVOT = 1e3 * PIVOT_TOLERANCE


@inner_step
def _draw_rows(members: Indices, uniforms: Floats, drawn: Indices) -> None:
    """The random numbers come ready, or each exchange would wait for the last one's number."""
    for lane in range(HYPERPLANES):
        for slot in range(len(drawn)):
            pick = np.uint64(slot + int(uniforms[lane, slot] * (len(members) - slot)))
            drawn[slot, lane] = row = members[pick]
            members[pick], members[slot] = members[slot], row
    for slot in range(len(drawn)):
        for lane in range(HYPERPLANES, LANES):
            drawn[slot, lane] = drawn[slot, 0]


@inner_step
def _solve(
    columns: Floats,
    drawn: Indices,
    systems: Floats,
    least: Floats,
    scratch: Floats,
    places: Indices,
) -> None:
    """By Crout's elimination, with each lane's own exchanges. Notes the least squared pivots.

    An entry is fetched when it is first needed, so an exchange moves only those that are done.
    """
    last = len(systems) - 1
    store(least, each(np.inf))
    for column in range(last):
        largest, where = each(-1.0), each(float(column))
        for row in range(column, last):
            entry = gather(columns[column], drawn[row])
            for earlier in range(column):
                entry = entry - load(systems[row, earlier]) * load(systems[earlier, column])
            store(systems[row, column], entry)
            where = if_at_most(entry * entry, largest, where, each(float(row)))
            largest = if_at_most(entry * entry, largest, largest, entry * entry)
        store(least, if_at_most(largest, load(least), largest, load(least)))
        store(scratch, where)
        pivot_row = systems[column]
        if column < last - 1:
            for lane in range(LANES):
                places[lane] = place = np.uint64(int(scratch[lane]))
                drawn[column, lane], drawn[place, lane] = drawn[place, lane], drawn[column, lane]
            for at in range(column + 1):
                for lane in range(LANES):
                    place, entry = np.uint64(places[lane]), pivot_row[at, lane]
                    pivot_row[at, lane], systems[place, at, lane] = systems[place, at, lane], entry
        store(scratch, each(1.0) / load(pivot_row[column]))
        for later in range(column + 1, last + 1):
            entry = gather(columns[later], drawn[column])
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
def draw_hyperplanes(table: Floats, columns: Floats, members: Indices, systems: Floats) -> Floats:
    """A regression's vectors, one a column. `columns` is the table transposed."""
    width = table.shape[1]
    scratch, vectors = np.empty((2, LANES)), systems[-1]
    drawn, places = np.empty((width - 1, LANES), np.int64), np.empty(LANES, np.int64)
    _draw_rows(members, np.random.random((HYPERPLANES, width - 1)), drawn)
    _solve(columns, drawn, systems, scratch[0], scratch[1], places)
    for lane in range(LANES):
        if not scratch[0, lane] > DOUBTFUL_PIVOT**2:
            repaired = np.empty(width)
            through_rows(table, members[:0], members, True, workspace(width), repaired)
            for column in range(width):
                vectors[column, lane] = repaired[column]
    return vectors
