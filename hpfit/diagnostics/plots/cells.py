"""The map of a fit's bad and missing cells."""

from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from hpfit.core.arrays import Floats
from hpfit.core.wording import literal
from hpfit.diagnostics.assessment import Assessment

MOST_NAMES = 30
_HIGH, _LOW, _MISSING = "#cc3311", "#0077bb", "#999999"


def has_cells(fit: Assessment) -> bool:
    return len(fit.bad_cells.rows) + len(fit.mended.rows) > 0


def draw_cells(axes: Any, fit: Assessment) -> None:
    """The table as it was given, from the top down, with a bar across each such cell."""
    sample, bad, names = fit.sample, fit.bad_cells, fit.sample.names
    rows, above = len(sample.given), bad.given > bad.expected
    style = {"linewidth": float(np.clip(200 / rows, 0.8, 8)), "rasterized": rows > 2000}
    for cells, colour, kind in (
        (fit.filled_cells, _MISSING, "filled in"),
        (bad.among(above), _HIGH, "too high"),
        (bad.among(~above), _LOW, "too low"),
    ):
        if count := len(cells.rows):
            ends = cells.columns - 0.45, cells.columns + 0.45
            axes.hlines(sample.used[cells.rows], *ends, colour, label=f"{count:,} {kind}", **style)
    ticks = range(0, len(names), -(-len(names) // MOST_NAMES))
    axes.set_xticks(ticks, [literal(names[at][:12]) for at in ticks], rotation=90, fontsize=7)
    axes.xaxis.tick_top()
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(
        FuncFormatter(
            lambda at, _: literal(sample.given.label(int(at))[:12]) if 0 <= at < rows else ""
        )
    )
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(rows - 0.5, -0.5), ylabel="row")
    axes.set_title(f"Cell map of {fit.method}")


def ring_mended(axes: Any, x: Floats, y: Floats, fit: object) -> None:
    """Such rows are not where the caller put them."""
    if isinstance(fit, Assessment) and len(rows := np.unique(fit.mended.rows)):
        label = f"{len(rows):,} with a cell replaced"
        axes.scatter(
            x[rows], y[rows], 45, "none", edgecolors="#ee7733", linewidths=0.6, label=label
        )
