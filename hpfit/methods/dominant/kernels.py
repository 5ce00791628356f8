"""Drawing hyperplanes, scoring their slabs, and weighing the rows near one.

A hyperplane is a row: its normal, then its offset.
"""

import math

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.jit import (
    FLAG,
    FLOAT,
    INDEX_MATRIX,
    INDICES,
    INT,
    MATRIX,
    OUT_MATRIX,
    OUT_VECTOR,
    VECTOR,
    inner_step,
    kernel,
)

# Distances are counted in bins, two to an octave, from 2⁻³⁰ to 2¹⁰ standard units. A float's
# leading bits say which bin it is in.
BINS = 80
_SHIFT = 51
_FIRST = (1023 - 30) << 1
EDGES = ((np.arange(1, BINS + 1) + _FIRST) << _SHIFT).view(np.float64)
# Past this contrast a slab gains nothing, so a few exact rows cannot outweigh many noisy ones.
MOST_CONTRAST = 1000.0
# A wider slab leaves so few rows outside that stray ones would pass for its background.
WIDEST_SHARE = 2 / 3
# Of the rows beyond a slab, its background: the nearest are likest to it, and more are surer.
FLANK_PARTS = (0.2, 0.5)
# In scales. Normal errors leave 0.3% of their rows past the first, so the flank is background.
FLANK_FROM, FLANK_TO = 3.0, 6.0


@inner_step
def _nearest(points: Floats, anchor: int, offered: Indices, first: int, count: int) -> int:
    best, least = offered[first % len(offered)], math.inf
    for turn in range(first, first + count):
        row, square = offered[turn % len(offered)], 0.0
        for column in range(points.shape[1]):
            square += (points[row, column] - points[anchor, column]) ** 2
        if 0 < square < least * (1 - 1e-9):
            best, least = row, square
    return best


@inner_step
def _made_orthonormal(basis: Floats, rank: int, measured: int) -> bool:
    """Row `rank` against the earlier ones, by its first entries. False if they span it."""
    before, after = 0.0, 0.0
    for column in range(measured):
        before += basis[rank, column] ** 2
    for earlier in range(rank):
        product = 0.0
        for column in range(measured):
            product += basis[rank, column] * basis[earlier, column]
        for column in range(basis.shape[1]):
            basis[rank, column] -= product * basis[earlier, column]
    for column in range(measured):
        after += basis[rank, column] ** 2
    if not after > 1e-12 * before:
        return False
    for column in range(basis.shape[1]):
        basis[rank, column] /= math.sqrt(after)
    return True


@kernel(MATRIX, INDEX_MATRIX, INDICES, FLAG, FLAG, OUT_MATRIX)
def draw_normals(
    points: Floats,
    draws: Indices,
    offered: Indices,
    regression: bool,
    intercept: bool,
    normals: Floats,
) -> None:
    """A draw is an anchor row, a place in `offered`, and how many rows compete for each turn.

    The nearest to the anchor wins a turn. A row that adds no direction is passed over.
    """
    width = points.shape[1]
    basis = np.empty((width, width))
    for draw in range(len(draws)):
        anchor, place, neighbours, rank = draws[draw, 0], draws[draw, 1], draws[draw, 2], 0
        for turn in range(4 * width):
            row = _nearest(points, anchor, offered, place + turn * neighbours, neighbours)
            for column in range(width):
                basis[rank, column] = points[row, column] - intercept * points[anchor, column]
            rank += _made_orthonormal(basis, rank, width - regression)
            if rank == width - 1:
                break
        for axis in range(0 if regression else width):
            for column in range(width):
                basis[rank, column] = column == axis
            if _made_orthonormal(basis, rank, width):
                break
        for column in range(width):
            slope = 0.0
            for earlier in range(rank):
                slope += basis[earlier, column] * basis[earlier, width - 1]
            normals[draw, column] = slope if regression else basis[rank, column]
        if regression:
            normals[draw, width - 1] = -1.0


@inner_step
def _evidence(inside: int, beyond: int, half_width: float, flank: float, part: float) -> float:
    """The log-likelihood ratio of a hazard that falls after the slab, against a constant one.

    That `part` of the `beyond` rows lie within `flank` of the slab's edge.
    """
    half_width, met = max(half_width, flank / MOST_CONTRAST), part * beyond
    exposed_inside = half_width * (2 * beyond + inside)
    exposed_beyond = met * flank / -math.log(1 - part)
    if inside * exposed_beyond <= met * exposed_inside:
        return 0.0
    pooled = (inside + met) / (exposed_inside + exposed_beyond)
    inside_evidence = inside * math.log(inside / exposed_inside / pooled)
    return inside_evidence + met * math.log(met / exposed_beyond / pooled)


@inner_step
def _quantile_beyond(within: Indices, side: int, at: int, part: float) -> float:
    """`within` counts each side's rows up to each edge."""
    target, upper = within[side, at] + part * (within[side, BINS - 1] - within[side, at]), at + 1
    while within[side, upper] < target:
        upper += 1
    share = (target - within[side, upper - 1]) / (within[side, upper] - within[side, upper - 1])
    return EDGES[upper - 1] + share * (EDGES[upper] - EDGES[upper - 1])


@kernel(MATRIX, MATRIX, INT, FLOAT, FLOAT, OUT_MATRIX)
def score_slabs(
    columns: Floats, planes: Floats, parameters: int, thinnest: float, fixed: float, found: Floats
) -> None:
    """Writes a row for each hyperplane, into zeros.

    It has the best slab's evidence and half-width, the half-width that holds `WIDEST_SHARE` of the
    rows, and the number of rows within `fixed`.
    """
    width, rows = columns.shape
    distances, within = np.empty(rows), np.empty((2, BINS), dtype=np.int64)
    bits = distances.view(np.int64)
    for index in range(len(planes)):
        for row in range(rows):
            distances[row] = planes[index, width]
        for column in range(width):
            entry = planes[index, column]
            for row in range(rows):
                distances[row] += entry * columns[column, row]
        for row in range(rows if fixed else 0):
            found[index, 3] += abs(distances[row]) <= fixed
        for at in range(BINS):
            within[0, at] = within[1, at] = 0
        for row in range(rows):
            at = min(max(((bits[row] >> _SHIFT) & 0xFFF) - _FIRST, 0), BINS - 1)
            within[np.uint64(bits[row] < 0), np.uint64(at)] += 1
        for at in range(1, BINS):
            within[0, at] += within[0, at - 1]
            within[1, at] += within[1, at - 1]
        held = parameters
        for at in range(BINS):
            inside, edge = within[0, at] + within[1, at], EDGES[at]
            if inside > WIDEST_SHARE * rows:
                lower = EDGES[max(at - 1, 0)]
                share = (WIDEST_SHARE * rows - held) / max(inside - held, 1)
                found[index, 2] = lower + max(share, 0.0) * (edge - lower)
                break
            if inside <= held or edge < thinnest:
                continue
            held, evidence = inside, math.inf
            for side in range(2):  # The fuller side is the background: a floor has just one.
                beyond = within[side, BINS - 1] - within[side, at]
                if 2 * beyond >= rows - inside:
                    on_side = 0.0
                    for part in FLANK_PARTS:
                        flank = _quantile_beyond(within, side, at, part) - edge
                        on_side = max(
                            on_side, _evidence(inside - parameters, beyond, edge, flank, part)
                        )
                    evidence = min(evidence, on_side)
            if evidence > found[index, 0]:
                found[index, 0], found[index, 1] = evidence, edge


@kernel(MATRIX, VECTOR, FLOAT, VECTOR, FLAG, OUT_VECTOR, OUT_MATRIX)
def weigh_rows(
    points: Floats,
    plane: Floats,
    scale: float,
    odds: Floats,
    centred: bool,
    centre: Floats,
    scatter: Floats,
) -> tuple[float, int, int]:
    """Weighs each row by its chance of being on the hyperplane, and writes their moments.

    `odds` has each side's background over the hyperplane's peak density, above and then below.
    With odds of zero, the rows within `FLANK_FROM` scales count in full and no others.
    Returns the total weight, and the number of rows in each flank.
    """
    rows, width = points.shape
    near, weights = np.empty(rows, dtype=np.int64), np.empty(rows)
    count, above, below, total = 0, 0, 0, 0.0
    for row in range(rows):
        distance = plane[width]
        for column in range(width):
            distance += plane[column] * points[row, column]
        near[count], weights[count] = row, distance / scale
        count += int(abs(distance) <= FLANK_TO * scale)
    for at in range(count):
        error = weights[at]
        above += int(error > FLANK_FROM)
        below += int(error < -FLANK_FROM)
        if odds[0]:
            weights[at] = 1 / (1 + odds[np.uint64(error < 0)] * math.exp(error * error / 2))
        else:
            weights[at] = abs(error) <= FLANK_FROM
        total += weights[at]
    spread = np.empty((width, count))
    for column in range(width):
        mean = 0.0
        for at in range(count):
            spread[column, at] = points[near[at], column]
            mean += weights[at] * spread[column, at]
        mean = centre[column] = mean / total if centred and total else 0.0
        for at in range(count):
            spread[column, at] -= mean
        for other in range(column + 1):
            product = 0.0
            for at in range(count):
                product += weights[at] * spread[column, at] * spread[other, at]
            scatter[column, other] = scatter[other, column] = product
    return total, above, below


@kernel(MATRIX, VECTOR, FLOAT)
def rows_within(points: Floats, plane: Floats, reach: float) -> Mask:
    rows, width = points.shape
    near = np.empty(rows, dtype=np.bool_)
    for row in range(rows):
        distance = plane[width]
        for column in range(width):
            distance += plane[column] * points[row, column]
        near[row] = abs(distance) <= reach
    return near
