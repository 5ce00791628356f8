"""Rounds of random hyperplanes, of which the best are refined (Chum and others 2003)."""

import math

import numpy as np
from numpy.typing import NDArray

from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.methods.dominant.choice import PLAIN_EVIDENCE, SlabCandidate, fullest
from hpfit.methods.dominant.kernels import WIDEST_SHARE, draw_normals, score_slabs
from hpfit.methods.dominant.scene import Scene
from hpfit.methods.dominant.slabs import (
    Slab,
    clump_in,
    evidence_of_flatness,
    needed_evidence,
    refined,
)

# Draws are scored on the first sample, and the best are refined and judged on the second. A plane
# of 2% has 20 rows in the one, which is enough to be noticed, and 80 in the other.
SCORED_ROWS, JUDGED_ROWS = 1000, 4000
FIRST_ROUND, LARGEST_ROUND = 512, 16_384
# Half of the draws take any rows. The others take the nearest of so many, which finds small planes.
NEIGHBOURS_OFFERED = np.array([1, 4, 1, 16])
MISS_CHANCE = 1e-3
# The best draws of a round, if they score this share of the best so far.
SHORTLIST, FAINT = 256, 0.03
# A round refines so many slabs that share under half of the smaller one's rows with any before,
# and then so many that share under three quarters of the larger one's.
NEW_PLACES, NEW_WIDTHS = 4, 2
# The winner is refined again from this many times its scale, in case it is a facet of more.
WIDENING = 3.0
# Of the usual distance between rows: a slab so thin is no mere flatness of the scene.
PLAINLY_THIN = 0.01

# Slabs that were refined: their rows as packed bits, and their scores.
Tried = list[tuple[NDArray[np.uint8], float]]


class SlabSearch:
    """In a scene's units. A slab that holds a majority must have a scale under `thickest`."""

    def __init__(self, scene: Scene, threshold: float, thickest: float) -> None:
        self._scene, self._threshold, self._thickest, self.draws = scene, threshold, thickest, 0
        self._begin()

    def _begin(self) -> None:
        more = max(self._scene.parameters / 50, 1)
        self._scored = self._scene.points[: int(more * SCORED_ROWS)]
        self._judged = self._scene.points[: int(more * JUDGED_ROWS)]
        self._candidates: list[SlabCandidate] = []
        self._clumps: list[tuple[float, Mask]] = []
        self._tried: Tried = []
        self._tried_thin: Tried = []
        self._thinnest_majority = math.inf
        self._widened: Slab | None = None

    def run(self, most_draws: int, deadline: Deadline) -> Slab | None:
        while True:
            count = min(max(self.draws, FIRST_ROUND), LARGEST_ROUND, most_draws - self.draws)
            self._round(self._drawn(count))
            self.draws += count
            best = self._best()
            clean = 0.0 if best is None else min(best.share, 0.99) ** self._scene.parameters
            missed = math.exp(math.log1p(-clean) * self.draws * np.mean(NEIGHBOURS_OFFERED == 1))
            if deadline.reached() or self.draws >= most_draws:
                return best
            if not self._cleared_a_clump() and missed < MISS_CHANCE:
                return best

    def glance(self, widest: float) -> float:
        """The most evidence among a first round's slabs of under this half-width, unrefined."""
        evidence, widths, _, _ = self._scores(self._scored, self._drawn(FIRST_ROUND))
        return float(evidence[widths < widest].max(initial=0.0))

    def _cleared_a_clump(self) -> bool:
        """One that stands out more than any plane would fill the shortlist, so start without it."""
        evidence, rows = max(self._clumps, key=lambda clump: clump[0], default=(0.0, None))
        if rows is None or evidence <= max((each.evidence for each in self._candidates), default=0):
            return False
        if np.count_nonzero(~rows) <= 2 * self._scene.parameters:
            return False
        self._scene.points = self._scene.points[~rows]
        self._begin()
        return True

    def _drawn(self, count: int) -> Floats:
        scene, points = self._scene, self._scored
        offered = scene.random.integers(len(points), size=max(8 * count, 64 * points.shape[1]))
        anchors, places = (scene.random.integers(len(of), size=count) for of in (points, offered))
        draws = np.column_stack([anchors, places, np.resize(NEIGHBOURS_OFFERED, count)])
        normals = np.empty((count, points.shape[1]))
        draw_normals(points, draws, offered, scene.regression, scene.intercept, normals)
        normals = normals if scene.cone is None else scene.cone.nearest(normals)
        planes = np.column_stack([normals, -(normals * points[anchors]).sum(1) * scene.intercept])
        if not self.draws:  # Among many columns, no draw may be clean.
            centre = points.mean(axis=0) * scene.intercept
            planes[0] = scene.least_squares(centre, (points - centre).T @ (points - centre))
        return planes

    def _scores(self, points: Floats, planes: Floats) -> Floats:
        scene, found = self._scene, np.zeros((len(planes), 4))
        columns = np.ascontiguousarray(points.T)
        score_slabs(columns, planes, scene.parameters, scene.thinnest, self._threshold, found)
        return found.T

    def _round(self, planes: Floats) -> None:
        evidence, widths, majorities, counts = self._scores(self._scored, planes)
        if self._threshold:
            evidence, widths = counts, np.full(len(planes), self._threshold)
        self._refine_best(planes, evidence, widths, self._tried)
        if not self._candidates:  # Thick slabs that came to nothing may hide a small, sharp one.
            self._refine_best(planes, evidence * (widths < PLAINLY_THIN), widths, self._tried_thin)
        at = majorities.argmin()
        if not self._threshold and majorities[at] < 0.9 * self._thinnest_majority:
            self._thinnest_majority = majorities[at]
            self._refine(planes[at], 2 * majorities[at])  # Two thirds lie within one scale.

    def _refine_best(self, planes: Floats, scores: Floats, widths: Floats, tried: Tried) -> None:
        """Those that are not a worse copy of a slab which was tried before."""
        order = np.argsort(-scores.round(6), kind="stable")[:SHORTLIST]
        planes, scores, widths = planes[order], scores[order], widths[order]
        best = max([scores[0], *(score for _, score in tried)])
        if not (count := np.count_nonzero(scores > FAINT * best)):
            return
        errors = np.abs(planes[:count, :-1] @ self._scored.T + planes[:count, -1:])
        slabs = np.packbits(errors <= widths[:count, np.newaxis], axis=1)
        sizes = _counts(slabs)
        for turns, share, of in ((NEW_PLACES, 0.5, np.minimum), (NEW_WIDTHS, 0.75, np.maximum)):
            waiting, compared = np.ones(count, dtype=bool), 0
            for _ in range(turns):
                for rows, score in tried[compared:]:
                    copies = _counts(slabs & rows) >= share * of(sizes, _counts(rows))
                    waiting &= ~copies | (scores[:count] > score + 1e-6)
                if not waiting.any():
                    break
                at, compared = waiting.argmax(), len(tried)
                tried.append((slabs[at], scores[at]))
                self._refine(planes[at], widths[at])

    def _refine(self, plane: Floats, half_width: float) -> None:
        scene, points = self._scene, self._judged
        start = Slab.rough(plane, half_width, exact=bool(self._threshold))
        slab = refined(scene, points, start, self._threshold)
        if not slab.share or (slab.share > 0.5 and slab.scale > self._thickest):
            return
        evidence = self._scores(points, slab.plane[np.newaxis])[0, 0]
        if evidence < (needed := needed_evidence(len(points), scene.parameters, slab)):
            if slab.share < WIDEST_SHARE or evidence_of_flatness(scene, points, slab) < needed:
                return
            evidence = 0.0
        if (clump := clump_in(scene, points, slab)) is not None:
            # A thick slab of mere clutter is not spread out either, and must not be cleared away.
            is_dense = evidence >= PLAIN_EVIDENCE * slab.share * len(points)
            self._clumps += [(evidence, clump)] * bool(is_dense)
        else:
            rows = slab.holds(points)
            self._candidates.append(SlabCandidate(slab, evidence, rows, points[rows].mean(axis=0)))

    def _best(self) -> Slab | None:
        if self._threshold:
            slabs = (each.slab for each in self._candidates)
            return max(slabs, key=lambda slab: slab.share, default=None)
        best = fullest(self._candidates)
        if best is not None and best is not self._widened and best.share < WIDEST_SHARE:
            self._refine(best.plane, 2 * WIDENING * best.scale)
            best = self._widened = fullest(self._candidates)
        return best


_BITS = np.array([byte.bit_count() for byte in range(256)], dtype=np.uint8)


def _counts(packed: NDArray[np.uint8]) -> Floats:
    return _BITS.take(packed).sum(axis=-1)
