"""The frame of every figure, and each method's look.

A picture is a list of sheets, each as wide as one column of a paper.
"""

import textwrap
import zlib
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from hpfit.core.wording import literal
from hpfit_cli.reports.results import MethodResults, Results
from hpfit_cli.support.faults import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Item = TypeVar("Item")
Style = dict[str, Any]
Sheet: TypeAlias = "Figure"

COLUMN_INCHES = 3.4
# More curves than this go on further axes.
MOST_CURVES = 6
MOST_SHEETS = 24
# On a narrower axis, rounding would look like a difference between methods.
NARROWEST_FACTOR = 1.001
# Figures are drawn and saved with these.
SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 8,
    "figure.titleweight": "bold",
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "legend.columnspacing": 1.0,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
# Methods that share a colour meet in no table of the papers. Lines and markers tell all apart.
_COLOURS = {
    "#d55e00": ("auto",),
    "#0072b2": ("cb", "llta", "ltad"),
    "#555555": ("ols", "l1-type"),
    "#999933": ("pca", "alg1-bm"),
    "#cc79a7": ("lad",),
    "#009e73": ("fast-lts", "mio-lts", "lted"),
    "#e69f00": ("fast-s", "mio-bm", "mio-lta", "lp-ltad"),
    "#882255": ("mm", "dominant", "cbq"),
    "#332288": ("fast-rcs", "mio-cb"),
    "#117733": ("lts-sampled", "exact-lta"),
    "#44aa99": ("lqs-sampled",),
    "#aa4499": ("mbareg", "alg2-bm"),
    "#8c510a": ("bb",),
    "#56b4e9": ("hbreg",),
    "#cc6677": ("alg3-bm",),
    "#000000": ("exact-lqs", "exact-lts"),
}
_OF_METHOD = {name: colour for colour, names in _COLOURS.items() for name in names}
_SPARE = ("#1f3fbf", "#8c510a", "#7b3294", "#e7298a", "#b8860b", "#6a8caf", "#4d7a1f", "#222222")
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2, 2)), (0, (7, 1.5)))
_MARKERS = "os^DvPX<>*h"


def styles_of(methods: Sequence[MethodResults]) -> dict[str, Style]:
    """By label. The colour follows the method, and the line and marker its place in the table."""
    spare: dict[str, str] = {}
    styles = {}
    for method, dash, marker in zip(methods, cycle(_DASHES), cycle(_MARKERS)):
        name = method.name
        if name not in _OF_METHOD and name not in spare:
            start = zlib.crc32(name.encode(errors="replace")) % len(_SPARE)
            turn = (*_SPARE[start:], *_SPARE[:start])
            spare[name] = next((each for each in turn if each not in spare.values()), turn[0])
        colour = _OF_METHOD.get(name) or spare[name]
        styles[method.planned.label] = {"color": colour, "linestyle": dash, "marker": marker}
    return styles


def all_styles(results: Results) -> dict[str, Style]:
    """A row knows its method's name only where it has a fit."""
    across_groups = zip(*(group.methods for group in results.groups), strict=True)
    return styles_of([max(rows, key=lambda row: bool(row.trials)) for rows in across_groups])


def in_lots(items: Sequence[Item], most: int = MOST_CURVES) -> list[Sequence[Item]]:
    """As evenly as may be."""
    lots = -(-len(items) // most)
    return [items[len(items) * at // lots : len(items) * (at + 1) // lots] for at in range(lots)]


def text(words: str, width: int = 52, lines: int = 3) -> str:
    """A user's words, wrapped, and never read as mathematics."""
    return literal(textwrap.fill(printable(words), width, max_lines=lines, placeholder="…"))


def new_sheet(
    title: str, rows: int, columns: int, height: float, **shared: Any
) -> tuple[Sheet, Any]:
    """With a grid of axes, each so many inches high."""
    from matplotlib.figure import Figure  # Slow to import, and few reports draw.

    heading = text(title, 48)
    size = (COLUMN_INCHES, rows * height + 0.14 * (heading.count("\n") + 1) + 0.1)
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(heading)
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def legend_below(figure: Sheet, styles: dict[str, Style], title: str | None = None) -> None:
    """The sheet grows to hold it."""
    from matplotlib.lines import Line2D

    if not styles:
        return
    labels = [text(label, 46, 2) for label in styles]
    longest = max(map(len, labels))
    columns = min(3 if longest <= 9 else 2 if longest <= 20 else 1, len(labels))
    lines = -(-sum(label.count("\n") + 1 for label in labels) // columns) + bool(title)
    figure.set_figheight(figure.get_figheight() + 0.145 * lines + 0.1)
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles, labels, title=title, loc="outside lower center", ncols=columns)


def log_scale(axis: Any) -> None:
    """With labels that are no mathematics, which is slow to lay out."""
    from matplotlib import ticker

    low, high = axis.get_data_interval()
    if not 0 < low <= high < float("inf"):
        return
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    if high < NARROWEST_FACTOR * low:
        axis.axes.set(**{f"{axis.axis_name}lim": (low / NARROWEST_FACTOR, high * NARROWEST_FACTOR)})
    if high < 5 * low:
        axis.set_major_locator(ticker.MaxNLocator(4))
    else:
        steps = (1, 2, 5) if high < 40 * low else (1, 3) if high < 300 * low else (1,)
        axis.set_major_locator(ticker.LogLocator(numticks=6, subs=steps))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(ticker.NullLocator())
