"""The frame of every figure, and each method's look."""

import textwrap
import zlib
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from hpfit.core.wording import literal
from hpfit_cli.reports.study import Study
from hpfit_cli.support.faults import printable
from hpfit_cli.support.pictures import COLUMN_INCHES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Item = TypeVar("Item")
Style = dict[str, Any]
Sheet: TypeAlias = "Figure"

# More curves than this go on further axes.
MOST_CURVES = 6
MOST_SHEETS = 24
# On a narrower axis, rounding would look like a difference between methods.
NARROWEST_FACTOR = 1.001
# Figures are drawn and saved with these.
SETTINGS: dict[Any, Any] = {
    **dict.fromkeys(("font.size", "axes.titlesize", "figure.titlesize"), 8),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 7),
    **dict.fromkeys(("legend.fontsize", "legend.title_fontsize"), 7),
    **dict.fromkeys(("legend.frameon", "axes.spines.top", "axes.spines.right"), False),
    "figure.titleweight": "bold",
    "legend.handlelength": 3.2,
    "legend.columnspacing": 1.0,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "axes.linewidth": 0.6,
}
# Those of Okabe and Ito (2008) that show on white, and three of Tol's. Each has its own marker.
COLOURS = (
    *("#d55e00", "#0072b2", "#000000", "#009e73", "#e69f00"),
    *("#cc79a7", "#56b4e9", "#882255", "#332288", "#999933"),
)
MARKERS = "os^DvPX<>*hp"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2, 2)))
_USUAL = ("auto", "cb", "ols", "fast-lts", "fast-s", "lad", "fast-rcs", "mm", "exact-lqs", "pca")


def styles_of(study: Study) -> dict[str, Style]:
    """By label. A method has the same look in every study, unless another has taken it there."""
    rows = study.fits[["method", "_name"]].drop_duplicates("method")
    names = {label: label for label in study.methods} | dict(rows.values)
    places: dict[str, int] = {}
    for label in sorted(names, key=lambda label: (names[label] not in _USUAL, names[label])):
        name, used = names[label], [*places.values()]
        own = _USUAL.index(name) if name in _USUAL else zlib.crc32(name.encode(errors="replace"))
        turn = [(own + step) % len(COLOURS) for step in range(len(COLOURS))]
        first = len(used) - len(used) % len(COLOURS)  # The colours come round with other markers.
        places[label] = next(first + at for at in turn if first + at not in used)
    looks = {"color": COLOURS, "marker": MARKERS, "linestyle": _DASHES}
    return {k: {part: own[places[k] % len(own)] for part, own in looks.items()} for k in names}


def in_lots(items: Sequence[Item], most: int = MOST_CURVES) -> list[Sequence[Item]]:
    """As evenly as may be."""
    lots = -(-len(items) // most)
    return [items[len(items) * at // lots : len(items) * (at + 1) // lots] for at in range(lots)]


def text(words: str, width: int = 52, lines: int = 3, math: Mapping[str, str] = {}) -> str:
    """A user's words, wrapped, and never read as mathematics unless `math` stands for them."""
    wrapped = textwrap.fill(printable(words), width, max_lines=lines, placeholder="…")
    return math.get(words) or literal(wrapped)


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


def legend_below(
    figure: Sheet, styles: dict[str, Style], title: str | None = None, math: Mapping[str, str] = {}
) -> None:
    """The sheet grows to hold it."""
    from matplotlib.lines import Line2D

    if not styles:
        return
    labels = [text(label, 46, 2, math) for label in styles]
    longest = max(map(len, labels))
    columns = min(3 if longest <= 9 else 2 if longest <= 20 else 1, len(labels))
    lines = -(-sum(label.count("\n") + 1 for label in labels) // columns) + bool(title)
    figure.set_figheight(figure.get_figheight() + 0.145 * lines + 0.1)
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles, labels, title=title, loc="outside lower center", ncols=columns)


def log_scale(axis: Any, ends: tuple[float, float] | None = None) -> None:
    """With labels that are no mathematics, which is slow to lay out."""
    from matplotlib import ticker

    low, high = ends or axis.get_data_interval()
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


def against_time(
    study: Study, title: str, points: Any, name: str, is_ratio: bool, chooses: bool = False
) -> Sheet:
    """`points` has each method's `figure` and `seconds`. If it `chooses`, the first gets a ring."""
    (figure, [[axes]]), styles = new_sheet(title, 1, 1, 1.9), styles_of(study)
    dots = {label: styles[label] | {"linestyle": "none", "markersize": 5} for label in points.index}
    ring = {"marker": "o", "fillstyle": "none", "color": "0.3", "linestyle": "none", "ms": 9}
    dots |= {"the choice": ring} if chooses else {}
    for label, look in zip([*points.index, *points.index[:1]], dots.values(), strict=False):
        axes.plot(points.seconds[label], points.figure[label], **look)
    axes.set(xlabel="seconds a fit", ylabel=name, xmargin=0.12, ymargin=0.12)
    for axis in (axes.xaxis, axes.yaxis)[: 1 + is_ratio]:
        log_scale(axis)
    legend_below(figure, dots, math=study.plan.math)
    return figure
