"""The frame of an experiment's figure."""

from typing import TYPE_CHECKING, Any

from hpfit.core.wording import literal
from hpfit_cli.experiments.records import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(
    plan: Plan, rows: int, columns: int, size: tuple[float, float]
) -> tuple["Figure", Any]:
    """A titled figure with a grid of axes, each of this size in inches."""
    from matplotlib.figure import Figure  # Slow to import, and few reports draw.

    figure = Figure(figsize=(max(columns * size[0], 7), rows * size[1] + 0.5), layout="constrained")
    figure.suptitle(literal(f"{plan.title} ({plan.profile} profile)"), size=10, wrap=True)
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid


def legend_below(figure: "Figure", title: str | None = None) -> None:
    """One legend for a grid, from its first axes."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if handles:
        figure.legend(
            handles, labels, title=title, loc="outside lower center", ncols=6, frameon=False
        )
