"""Rounds of random hyperplanes, of which the best are refined (Chum and others 2003)."""

import math

import numpy as np
from numpy.typing import NDArray

from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.methods.dominant.choice import NEARLY_ALL, PLAIN_EVIDENCE, SlabCandidate, fullest
from hpfit.methods.dominant.kernels import WIDEST_SHARE, draw_normals, score_slabs
from hpfit.methods.dominant.scene import JUDGED_ROWS, SCORED_ROWS, Scene
from hpfit.methods.dominant.slabs import (
    LEAST_SCALE,
    Slab,
    evidence_of_flatness,
    needed_evidence,
    refined,
)
from hpfit.methods.dominant.support import clump_in, unsupporting

FIRST_ROUND, LARGEST_ROUND = 512, 16_384
# Half of the draws take any rows. The others take the nearest of so many, which finds small planes.
NEIGHBOURS_OFFERED = np.array([1, 4, 1, 16])
# Draws double until a plane as full as the best would be missed so seldom.
MISS_CHANCE = 1e-3
# Half of these draws miss a plane of 10% in three dimensions once in 10⁷, and one of 30% in six
# once in 10⁵. With more parameters than that, descent helps.
MOST_DRAWS, MOST_DRAWN_PARAMETERS = 32_768, 6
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
        self._supported: list[Mask] = []
        self._layer: tuple[Floats, float] | None = None
        self._earlier_draws = self.draws

    def run(self, most_draws: int, deadline: Deadline) -> Slab | None:
        scene = self._scene
        # A rounded column makes other false planes than its levels, so those are not waited for.
        for axis in np.eye(scene.points.shape[1]):
            level = np.quantile(scene.surroundings[:SCORED_ROWS] @ axis, 0.5, method="lower")
            if step := self._step_across(np.append(axis, -level), LEAST_SCALE):
                scene.blur(axis, step)
                self._begin()
        while True:
            drawn = self.draws - self._earlier_draws
            count = min(max(drawn, FIRST_ROUND), LARGEST_ROUND, most_draws - self.draws)
            planes, points = self._drawn(count), self._scored
            if not drawn:  # Among many columns, no draw may be clean.
                centre = points.mean(axis=0) * scene.intercept
                planes[0] = scene.least_squares(centre, (points - centre).T @ (points - centre))
            self._round(planes)
            if not drawn and scene.parameters > MOST_DRAWN_PARAMETERS:
                self._descend(deadline)
            if self._blurred_a_layer():
                continue
            self.draws += count
            share = 0.0 if (best := self._best()) is None else min(best.share, 0.99)
            plain_draws = (drawn + count) * np.mean(NEIGHBOURS_OFFERED == 1)
            missed = math.exp(math.log1p(-(share**scene.parameters)) * plain_draws)
            hoped_for = max(share, 0.5) if share else WIDEST_SHARE
            hopeless = hoped_for**scene.parameters * max(most_draws, MOST_DRAWS) < 1
            if deadline.reached() or self.draws >= most_draws:
                return best
            if not self._cleared_clumps(best) and (missed < MISS_CHANCE or hopeless):
                return best

    def by_descent_alone(self, deadline: Deadline) -> Slab | None:
        self._descend(deadline)
        return self.by_descent_alone(deadline) if self._blurred_a_layer() else self._best()

    def _blurred_a_layer(self) -> bool:
        """If a slab was one level of a rounding, start again without that."""
        if self._layer is None:
            return False
        self._scene.blur(*self._layer)
        self._begin()
        return True

    def _descend(self, deadline: Deadline) -> None:
        for plane, half_width in self._scene.pursued(self._judged, deadline):
            self._refine(plane, self._threshold or half_width)

    def glance(self, widest: float) -> float:
        """The most evidence among a first round's slabs of under this half-width, unrefined."""
        evidence, widths, _, _ = self._scores(self._scored, self._drawn(FIRST_ROUND))
        return float(evidence[widths < widest].max(initial=0.0))

    def _cleared_clumps(self, best: Slab | None) -> bool:
        """Those that stand out more than any plane would fill the shortlist, so they must go."""
        most = max((each.evidence for each in self._candidates), default=-1)
        if not (clumps := [rows for evidence, rows in self._clumps if evidence > most]):
            return False
        others = ~np.any(clumps, axis=0)
        if best is not None:  # Scan lines would take the plane that they lie on with them.
            others |= best.holds(self._scene.points)
        if not 2 * self._scene.parameters < np.count_nonzero(others) < len(others):
            return False
        self._scene.keep(others)
        self._begin()
        return True

    def _drawn(self, count: int) -> Floats:
        scene, points = self._scene, self._scored
        offered = scene.random.integers(len(points), size=max(8 * count, 64 * points.shape[1]))
        anchors, places = (scene.random.integers(len(of), size=count) for of in (points, offered))
        offers = NEIGHBOURS_OFFERED.take(np.arange(count) % len(NEIGHBOURS_OFFERED))
        draws = np.column_stack([anchors, places, offers])
        normals = np.empty((count, points.shape[1]))
        draw_normals(points, draws, offered, scene.regression, scene.intercept, normals)
        normals = normals if scene.cone is None else scene.cone.nearest(normals)
        offsets = np.einsum("ij,ij->i", normals, points.take(anchors, 0))
        return np.column_stack([normals, -offsets * scene.intercept])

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
        if self._layer is not None:
            return
        start = Slab.rough(plane, half_width, exact=bool(self._threshold))
        slab = refined(scene, points, start, self._threshold)
        if not slab.share or (slab.share > 0.5 and slab.scale > self._thickest):
            return
        if step := self._step_across(slab.plane, slab.reach):
            self._layer = slab.plane[:-1], step
            return
        evidence = self._scores(points, slab.plane[np.newaxis])[0, 0]
        if evidence < (needed := needed_evidence(len(points), scene.parameters, slab)):
            if slab.share < WIDEST_SHARE or evidence_of_flatness(scene, points, slab) < needed:
                return
            evidence = 0.0
        if (clump := clump_in(scene, points, slab)) is not None:
            self._set_aside(clump, slab, evidence)
        else:
            rows = slab.holds(points)
            self._candidates.append(SlabCandidate(slab, evidence, rows, points[rows].mean(axis=0)))

    def _step_across(self, plane: Floats, reach: float) -> float:
        scene = self._scene
        if self._threshold or scene.blurs > scene.parameters:
            return 0.0
        step = scene.step_across(plane, reach, scene.surroundings[:JUDGED_ROWS])
        return step * (
            step > 3 * scene.thinnest
        )  # The columns' common step is allowed for already.

    def _best(self) -> Slab | None:
        best = self._fullest_supported()
        fresh = best is not None and best is not self._widened and not self._threshold
        if best is not None and fresh and best.share < WIDEST_SHARE:
            self._refine(best.plane, 2 * WIDENING * best.scale)
            best = self._widened = self._fullest_supported()
        return best

    def _fullest_supported(self) -> Slab | None:
        """Support is tested only for the slabs that win, or that may have swayed the choice."""
        while best := fullest(self._candidates, by_count_alone=bool(self._threshold)):
            swayed = any(each.slab.share > best.slab.share for each in self._candidates)
            asked = (e for e in self._candidates if swayed or e.evidence >= best.evidence)
            if not (failed := [each for each in asked if not self._is_supported(each)]):
                return best.slab
            self._candidates = [e for e in self._candidates if not any(e is f for f in failed)]
        return None

    def _is_supported(self, candidate: SlabCandidate) -> bool:
        rows = candidate.rows
        if any(
            (rows & known).sum() > NEARLY_ALL * (rows | known).sum() for known in self._supported
        ):
            return True
        if (clump := unsupporting(self._scene, self._judged, candidate.slab)) is None:
            self._supported.append(rows)
        else:
            self._set_aside(clump, candidate.slab, candidate.evidence)
        return clump is None

    def _set_aside(self, clump: Mask, slab: Slab, evidence: float) -> None:
        # A thick slab of mere clutter has no support either, and must not be cleared away.
        if evidence >= PLAIN_EVIDENCE * slab.share * len(self._judged):
            self._clumps.append((evidence, clump))


_BITS = np.array([byte.bit_count() for byte in range(256)], dtype=np.uint8)


def _counts(packed: NDArray[np.uint8]) -> Floats:
    return _BITS.take(packed).sum(axis=-1)
