"""What the figures share."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hpfit_cli.experiments.records import Plan
from hpfit_cli.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def literal(text: str) -> str:
    """Text that Matplotlib will not read as mathematics."""
    return text.replace("$", r"\$")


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


def save(figure: "Figure", paths: list[Path]) -> None:
    for path in paths:
        with replacing(path) as scratch:
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            figure.savefig(scratch, dpi=130, metadata=undated)
        figure.set_layout_engine("none")  # Laying out is the slow part, and once is enough.
