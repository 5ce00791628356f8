"""Which of several slabs is the best-supported hyperplane."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.methods.dominant.kernels import WIDEST_SHARE
from hpfit.methods.dominant.slabs import Slab

# The count of rows decides among planes with at least this share of the best one's evidence, or
# this much for each of their rows, which is about that of twice the background's density.
CONTENDER, PLAIN_EVIDENCE = 0.25, 0.15
# A cambered road is a few times thicker than its sharpest lane. A roof's two sides are far more so.
LEAST_THICKENING, MOST_THICKENING = 2.0, 8.0
# A plane with under these shares of a slab's rows is a detail of it: of one that stands out less
# than half as well, and of any other.
MINOR_IN_WEAK, MINOR_IN_STRONG = 1 / 20, 1 / 3
# And with over this share it is the whole of it, but for a fringe.
NEARLY_ALL = 0.75
# A slab is layered if a plane's flanks have under this share of the density of its other rows.
GAP = 0.25
# In the slab's scales: a plane whose rows are centred this near its middle is a facet of it.
CENTRAL = 0.5


class SlabCandidate(NamedTuple):
    """`evidence` is 0 for a majority that is flat, but has no background to stand out from."""

    slab: Slab
    evidence: float
    rows: Mask
    centre: Floats


def fullest(candidates: Sequence[SlabCandidate], by_count_alone: bool) -> SlabCandidate | None:
    """Of the slabs that are not just a sharper plane with its surroundings."""
    if by_count_alone:
        return max(candidates, key=lambda plane: plane.slab.share, default=None)
    planes = [
        outer for outer in candidates if not any(_explains(inner, outer) for inner in candidates)
    ]
    least = CONTENDER * max((plane.evidence for plane in planes), default=0.0)
    contenders = (
        plane
        for plane in planes
        if not 0 < plane.evidence < min(least, PLAIN_EVIDENCE * np.count_nonzero(plane.rows))
    )
    return max(contenders, key=lambda plane: plane.slab.share, default=None)


def _explains(inner: SlabCandidate, outer: SlabCandidate) -> bool:
    sharp, thick = inner.slab, outer.slab
    if not inner.evidence or thick.scale < LEAST_THICKENING * sharp.scale:
        return False
    if 2 * np.count_nonzero(inner.rows & outer.rows) <= np.count_nonzero(inner.rows):
        return False
    if sharp.share > NEARLY_ALL * thick.share:
        return True
    # So full a slab has no evidence to compare. A floor lies at one side of its scene's slab.
    central = abs(thick.plane[:-1] @ inner.centre + thick.plane[-1]) < CENTRAL * thick.scale
    facet = central and WIDEST_SHARE < thick.share < sharp.share / MINOR_IN_STRONG
    if 2 * outer.evidence < inner.evidence and not facet:
        return sharp.share > MINOR_IN_WEAK * thick.share
    beside = sharp.odds.max() * sharp.share / sharp.scale
    layered = beside < GAP * (thick.share - sharp.share) / thick.scale
    apart = layered or thick.scale > MOST_THICKENING * sharp.scale
    return bool(apart and sharp.share > MINOR_IN_STRONG * thick.share)
