"""Points in two or three dimensions, coloured by plane."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import literal
from hpfit.diagnostics.plots.fits import Picture

MOST_POINTS = 30_000
# The palette's grey is for the rows on no plane. Planes past these share the last colour.
_COLOURS = [colormaps["tab10"](at) for at in (0, 1, 2, 3, 4, 5, 6, 8, 9)]
# So that a few far points do not shrink the scene to a dot.
STRAY_SHARE = 0.002
# Axes share one unit, unless that would make one shorter than this share of another.
FLATTEST = 0.15


def segment_picture(points: Floats, names: Sequence[str], labels: Indices, title: str) -> Figure:
    figure = Picture(figsize=(8.0, 5.6), layout="constrained")
    axes: Any = figure.add_subplot(projection="3d" if len(names) == 3 else None)
    figure.suptitle(literal(title), size=11)
    groups = np.minimum(labels, len(_COLOURS))
    counts = np.bincount(groups)
    shown = np.random.default_rng(0).choice(len(points), min(len(points), MOST_POINTS), False)
    if len(shown) > 1 / STRAY_SHARE:
        low, high = np.quantile(points[shown], [STRAY_SHARE, 1 - STRAY_SHARE], axis=0)
        shown = shown[(np.abs(points[shown] - (low + high) / 2) <= high - low).all(axis=1)]
    colours = np.array([(0.6, 0.6, 0.6, 1.0), *_COLOURS])
    size = float(np.clip(20_000 / len(shown), 1, 16))
    # One call, so that nearer points hide further ones whatever their plane.
    flat = {"depthshade": False} if len(names) == 3 else {}
    axes.scatter(
        *points[shown].T, s=size, c=colours[groups[shown]], linewidths=0, rasterized=True, **flat
    )
    for group in filter(counts.__getitem__, [*range(1, len(counts)), 0]):
        more = f" to {labels.max()}" * bool(group == len(_COLOURS) < labels.max())
        name = f"{group}{more}" if group else "none"
        axes.scatter([], [], s=25, color=colours[group], label=f"{name}: {counts[group]:,} rows")
    axes.set(**{f"{axis}label": literal(name) for axis, name in zip("xyz", names, strict=False)})
    extents = np.ptp(points[shown], axis=0)
    if len(names) == 3:
        axes.set_box_aspect(np.maximum(extents / (extents.max() or 1), FLATTEST), zoom=0.95)
        axes.grid(False)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_pane_color("white")
    elif extents.min() > FLATTEST * extents.max():
        axes.set_aspect("equal")
    axes.locator_params(nbins=4)
    figure.legend(loc="outside lower center", frameon=False, fontsize=9, ncols=5)
    return figure
