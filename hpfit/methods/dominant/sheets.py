"""Following a surface outwards from a row, to see whether a slab is only a slice of a curved one.

A row's first coordinate is its height over the slab's plane.
"""

import math
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import MAD_TO_SD, median

# The median row of a curved surface has a normal so far from the plane's: an arc of 40°.
LEAST_TURN = math.radians(10)
# A slab may touch several things, so up to this many are followed. One that counts holds as
# large a part of it.
SEEDS = 5
# The neighbourhood doubles from so many rows, to this share of the cloud.
FIRST_ROWS, LAST_SHARE = 24, 0.5
FITTED_ROWS = 512
# A quadric leaves under this share of the errors of a slab that is bent.
BENT = 0.9
# A sheet takes rows within so many of its scales. Noise changes with the angle of view, so that
# may be so many times the slab's reach.
REACH, WIDENING = 3.0, 3.0


class Sheet(NamedTuple):
    """The points within reach of the quadric [1, x] Q [1, x] = 0, with x measured from the seed."""

    seed: Floats
    quadric: Floats
    reach: float

    def errors_and_turns(self, cloud: Floats) -> tuple[Floats, Floats]:
        """Each row's distance, and the angle of the sheet's normal there with the plane's."""
        halves = self.quadric[0] + (steps := cloud - self.seed) @ self.quadric[1:]
        values = halves[:, 0] + np.einsum("ij,ij->i", halves[:, 1:], steps)
        across = np.sqrt(np.einsum("ij,ij->i", halves[:, 2:], halves[:, 2:]))
        slopes = 2 * np.hypot(across, halves[:, 1]) + 1e-300
        return np.abs(values) / slopes, np.arctan2(across, -halves[:, 1])

    def holds(self, cloud: Floats) -> Mask:
        return self.errors_and_turns(cloud)[0] <= self.reach


def curved_sheet(cloud: Floats, rows: Floats, reach: float) -> Sheet | None:
    """One that turns far, and fits a good part of the slab's `rows`."""
    left = np.ones(len(rows), dtype=bool)
    for _ in range(SEEDS):
        sheet, turn = _grown(cloud, rows[left.argmax()], reach)
        errors = sheet.errors_and_turns(rows)[0]
        on = errors <= sheet.reach
        if turn > LEAST_TURN and SEEDS * on.mean() > 1:
            ours, planes = median(errors[on]), median(np.abs(rows[on, 0]))
            beyond = cloud[np.abs(cloud[:, 0]) > reach]
            # A slab was picked for being thin, so a sheet that goes on may fit it less well.
            if 2 * ours < planes or (ours <= 2 * planes and _stands_out(sheet, beyond)):
                return sheet
        left[left.argmax()] = False
        if (left := left & ~on).mean() < 0.5:
            break
    return None


def is_bent(rows: Floats) -> bool:
    """A quick look, which is enough for a slab that is nearly all one surface."""
    some, flat = rows[:FITTED_ROWS], np.zeros((rows.shape[1] + 1,) * 2)
    errors = Sheet(flat[0, 1:], _fitted(some.copy(), flat), 0.0).errors_and_turns(some)[0]
    return bool(errors.mean() < BENT * np.abs(some[:, 0]).mean())


def _stands_out(sheet: Sheet, cloud: Floats) -> bool:
    """Whether it is plainly denser than the shell beside it, as a sheet through clutter is not."""
    on, shell = np.histogram(sheet.errors_and_turns(cloud)[0], sheet.reach * np.arange(3))[0]
    return bool(on > 2 * shell + FIRST_ROWS / 2)


def _grown(cloud: Floats, seed: Floats, least_reach: float) -> tuple[Sheet, float]:
    """The sheet, and its median turn."""
    quadric = np.zeros((len(seed) + 1,) * 2)
    quadric[0, :2] = quadric[:2, 0] = -seed[0], -0.5
    sheet, turn, count = Sheet(seed, quadric, WIDENING * least_reach), 0.0, FIRST_ROWS
    order = np.argsort(np.einsum("ij,ij->i", cloud - seed, cloud - seed))
    while count <= 2 * LAST_SHARE * len(cloud):
        near = cloud[order[: count : -(-count // (2 * FITTED_ROWS))]]
        if len(near := near[sheet.holds(near)]) >= FIRST_ROWS // 2:
            sheet = sheet._replace(quadric=_fitted(near - seed, sheet.quadric))
            errors, turns = sheet.errors_and_turns(near)
            reach = np.clip(REACH * MAD_TO_SD * median(errors) / least_reach, 1, WIDENING)
            sheet, turn = sheet._replace(reach=reach * least_reach), median(turns)
        count *= 2
    return sheet, turn


def _fitted(steps: Floats, before: Floats) -> Floats:
    """A paraboloid, with the square of the height that closes it to a pipe or a ball."""
    bends = np.linalg.eigvalsh(before[2:, 2:])
    closing = bends[np.abs(bends).argmax()]
    heights, (first, second) = steps[:, 0].copy(), np.triu_indices(steps.shape[1])
    steps[:, 0] = 1.0
    terms, quadric = steps[:, first] * steps[:, second], np.zeros_like(before)
    coef = np.linalg.lstsq(terms, heights - closing * heights**2, rcond=None)[0]
    quadric[first + (first > 0), second + (second > 0)] = coef
    quadric[0, 1], quadric[1, 1] = -1.0, closing
    return (quadric + quadric.T) / 2
