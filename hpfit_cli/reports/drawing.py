"""The frame of an experiment's figure."""

from typing import TYPE_CHECKING, Any

from hpfit_cli.experiments.records import Plan
from hpfit_cli.figures import literal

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
