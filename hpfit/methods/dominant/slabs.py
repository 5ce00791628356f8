"""A hyperplane with the rows near it: refining it, and judging whether it is one at all."""

import math
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import OUTLIER_SCALES
from hpfit.methods.dominant.kernels import FLANK_FROM, FLANK_TO, rows_within, weigh_rows
from hpfit.methods.dominant.scene import Scene

MOST_STEPS = 40
# A step that changes the scale, or moves the rows' errors, by this share of the scale is the last.
SETTLED = 0.01
# Normal equations lose half of the digits, so a smaller scale cannot be told from zero.
LEAST_SCALE = 1e-8
# The expected number of slabs that pass by chance is at most this.
FALSE_PLANES = 0.05
# A cloud may be this many times wider than thick, and be no hyperplane.
OBLONG = 2.0
PEAK = 1 / math.sqrt(2 * math.pi)


class Slab(NamedTuple):
    """In a scene's units.

    Attributes:
        reach: The largest error of a row that is on the hyperplane.
        share: Of all rows, those that it explains: the background in the slab is not among them.
        odds: The background's density over the hyperplane's peak, on each side.
    """

    plane: Floats
    scale: float
    reach: float
    share: float
    odds: Floats

    @classmethod
    def rough(cls, plane: Floats, half_width: float, exact: bool) -> "Slab":
        """The best slab about normal errors ends near two scales, where half the rows are its."""
        if exact:
            return cls(plane, half_width / FLANK_FROM, half_width, 0.0, np.zeros(2))
        return cls(plane, half_width / 2, half_width, 0.0, np.full(2, math.exp(-2)))

    def holds(self, points: Floats) -> Mask:
        return rows_within(points, self.plane, self.reach)


def refined(
    scene: Scene, points: Floats, slab: Slab, threshold: float, steps: int = MOST_STEPS
) -> Slab:
    """EM for normal errors in a background that is even on each side, as dense as its flank.

    With a threshold, least squares on the rows within it, until those settle.
    """
    width, least = points.shape[1], max(scene.thinnest / math.sqrt(3), LEAST_SCALE)
    centre, scatter = np.empty(width), np.empty((width, width))
    slab = slab._replace(scale=max(slab.scale, least))
    for _ in range(steps):
        window = threshold / FLANK_FROM or slab.scale
        total, *flanks = weigh_rows(
            points, slab.plane, window, slab.odds, scene.intercept, centre, scatter
        )
        if total < scene.parameters + 1:
            return slab._replace(share=0.0)
        plane = scene.least_squares(centre, scatter)
        plane = plane if plane[:-1] @ slab.plane[:-1] >= 0 or scene.regression else -plane
        squares = max(plane[:-1] @ scatter @ plane[:-1], 0.0)
        scale = max(math.sqrt(squares / (total - scene.parameters)), least)
        move = plane - slab.plane
        moved = move[:-1] @ scatter @ move[:-1] / total + (move[:-1] @ centre + move[-1]) ** 2
        settled = max(math.sqrt(abs(moved)), abs(scale - slab.scale)) < SETTLED * scale
        if threshold:
            slab = Slab(plane, scale, threshold, total / len(points), slab.odds)
        else:
            # Half a row keeps an empty flank from making the hyperplane certain of every row.
            odds = (np.array(flanks) + 0.5) / (FLANK_TO - FLANK_FROM) / (PEAK * total)
            even = math.sqrt(2 * max(-math.log((odds[0] + odds[1]) / 2), 0.0))
            slab = Slab(plane, scale, scale * max(even, OUTLIER_SCALES), total / len(points), odds)
        if settled:
            break
    return slab


def needed_evidence(rows: int, parameters: int, slab: Slab) -> float:
    """The log of the number of tests, so that chance passes few (Moisan and Stival 2004).

    No more slabs differ than there are subsets to span them, or places for one so thick.
    """
    subsets = math.lgamma(rows + 1) - math.lgamma(parameters + 1)
    subsets -= math.lgamma(max(rows - parameters, 0) + 1)
    return min(subsets, parameters * math.log(max(1 / slab.reach, math.e))) - math.log(FALSE_PLANES)


def evidence_of_flatness(scene: Scene, points: Floats, slab: Slab) -> float:
    """For a slab with no background: its log-likelihood ratio against one that is not thin.

    That is as thick as the response varies, or in a general fit as the slab is narrow.
    """
    held = points[slab.holds(points)]
    if len(held) <= scene.parameters:
        return 0.0
    if scene.regression and not np.ptp(held[:, -1]):  # Nothing is thinner than a constant response.
        return math.inf
    held = held - held.mean(axis=0) * scene.intercept
    gram = held.T @ held
    squares = gram[-1, -1] if scene.regression else np.linalg.eigvalsh(gram)[1] / OBLONG**2
    errors = np.square(held @ slab.plane[:-1]).sum() + len(held) * LEAST_SCALE**2
    return (len(held) - scene.parameters) * math.log(max(squares / errors, 1.0)) / 2
