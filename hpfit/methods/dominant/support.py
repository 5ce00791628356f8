"""What supports a plane: rows that spread over a flat area of it.

Any plane holds a point, a clump, a scan line or a cut through another surface, and nearly holds
a slice of a pipe. Each function gives such rows of a scene, for the search to set aside.
"""

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.clouds import squared_distances
from hpfit.core.order import column_medians
from hpfit.methods.dominant.kernels import FLANK_FROM, FLANK_TO
from hpfit.methods.dominant.scene import JUDGED_ROWS, SCORED_ROWS, Scene
from hpfit.methods.dominant.sheets import curved_sheet, is_bent
from hpfit.methods.dominant.slabs import Slab

# The rows that are asked about their neighbours, and those of a slab that are offered as such.
ASKED_ROWS, OFFERED_ROWS = 48, 256
# Among a few thousand rows, so many reach past the next scan lines.
NEIGHBOURS = 24
# The length of the mean of doubled angles: 0 for all directions, and 1 for those along a line.
IN_LINE = 0.75
# Ratios of variances. In clutter the cloud is about as thick in one direction as in another.
THICKER = 4.0


def unsupporting(scene: Scene, points: Floats, slab: Slab) -> Mask | None:
    """The tests of a surface in space, which are too dear to ask of every slab."""
    if scene.regression or points.shape[1] > 3:
        return None
    # The normal comes first, and then the directions within the plane.
    frame = np.linalg.svd(slab.plane[np.newaxis, :-1])[2].T
    frame[:, 0] = slab.plane[:-1]
    held = points[slab.holds(points)]
    origin = held[0] - (held[0] @ slab.plane[:-1] + slab.plane[-1]) * slab.plane[:-1]
    rows, around = (held - origin) @ frame, (scene.surroundings[:JUDGED_ROWS] - origin) @ frame
    is_majority = np.mean(np.abs(around[:, 0]) <= slab.reach) > 0.5
    if is_majority and not is_bent(rows):
        return None
    # Few rows show a bend only with all the help that the cloud can give.
    near = around if len(rows) > OFFERED_ROWS else (scene.surroundings - origin) @ frame
    if (sheet := curved_sheet(near, rows, slab.reach)) is not None:
        return sheet.holds((scene.points - origin) @ frame)
    # A cloud that is mostly one curve, such as a measured circle, is no cut through anything else.
    if points.shape[1] < 3 or is_majority:
        return None
    crossed = _crossed(rows[:ASKED_ROWS], around, slab.scale)
    spread = ~crossed & ~_in_line(rows[:, 1:], around[:, 1:])
    # The slab's other rows are its background, such as the walls that pass through it.
    enough = 2 * spread.mean() * len(rows) >= slab.share * len(points)
    too_few = len(rows) <= min(NEIGHBOURS, len(around) / 200)
    return None if enough and not too_few else slab.holds(scene.points)


def _nearest(asked: Floats, offered: Floats, count: int) -> Floats:
    """For each asked row, the steps to its nearest ones, itself among them."""
    squares = squared_distances(asked, offered)
    nearest = np.argpartition(squares, min(count, len(offered)) - 1, axis=1)[:, :count]
    return offered[nearest] - asked[:, np.newaxis]


def _crossed(asked: Floats, cloud: Floats, scale: float) -> Mask:
    """Where the cloud is a surface that passes through the plane, and so is thinner another way."""
    steps = _nearest(asked, cloud, NEIGHBOURS)
    steps -= steps.mean(axis=1, keepdims=True)
    scatters = steps.transpose(0, 2, 1) @ steps / steps.shape[1]
    return scatters[:, 0, 0] > THICKER * np.maximum(np.linalg.eigvalsh(scatters)[:, 0], scale**2)


def _in_line(places: Floats, cloud: Floats) -> Mask:
    """Where the slab's other rows lie along one line, both near by and further off.

    Lengths are relative to the cloud's own, which may be far greater one way than another.
    """
    steps = np.diff(cloud[:OFFERED_ROWS], axis=0)
    signs = steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-300)
    axes = np.linalg.eigh(signs.T @ signs)[1]
    whitened = places[:OFFERED_ROWS] @ axes / (column_medians(np.abs(steps @ axes)) + 1e-30)
    in_line = np.full(min(len(places), ASKED_ROWS), len(places) > NEIGHBOURS)
    for count in (NEIGHBOURS // 2, max(len(whitened) // 6, NEIGHBOURS // 2)):
        doubled = (_nearest(whitened[:ASKED_ROWS], whitened, count) @ [1, 1j]) ** 2
        in_line &= np.abs(doubled.sum(axis=1)) > IN_LINE * np.abs(doubled).sum(axis=1)
    return in_line


def clump_in(scene: Scene, points: Floats, slab: Slab) -> Mask | None:
    """The scene's rows in a band across the slab, as wide as it is thick, that holds half its own.

    A clump or a pole is dense in every slab through it. Rows in the flanks count against a band,
    which cancels the background.
    """
    if scene.regression and slab.share > 0.5:
        return None
    errors = np.abs(points @ slab.plane[:-1] + slab.plane[-1]) / slab.scale
    near = np.flatnonzero(errors <= FLANK_TO)[:SCORED_ROWS]
    signs = np.where(errors[near] <= FLANK_FROM, 1, -1)
    if scene.regression:
        flat = points[near, :-1]
    else:
        flat = points[near] - np.outer(points[near] @ slab.plane[:-1], slab.plane[:-1])
    # Directions between rows have the cloud's axes, whatever its centre and its strays.
    steps = np.diff(flat[signs > 0], axis=0)
    steps /= np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-300)
    axes = np.linalg.eigh(steps.T @ steps)[1].T
    # A dummy has half of the rows at one value, so a regression is asked of its longest axis only.
    for axis in axes[-1:] if scene.regression else axes[1:]:
        order = np.argsort(places := flat @ axis)
        places, held = places[order], np.append(0, np.cumsum(signs[order]))
        ends = np.searchsorted(places, places + 2 * FLANK_FROM * slab.scale, side="right")
        if 2 * (counts := held[ends] - held[:-1]).max() > held[-1]:
            along = scene.points[:, : len(axis)] @ axis - places[counts.argmax()]
            return slab.holds(scene.points) & (along >= 0) & (along <= 2 * FLANK_FROM * slab.scale)
    return None
