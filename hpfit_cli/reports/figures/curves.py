"""Curves with their bands."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hpfit_cli.reports.figures.drawing import Style, log_scale, text
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.support.settings import shown_value


def draw_curve(
    axes: Any, places: Sequence[float], figures: Sequence[Estimate], style: Style
) -> None:
    values = np.array([[each.value, *(each.interval or (None, None))] for each in figures], float)
    middle, low, high = np.where(np.isfinite(values), values, np.nan).reshape(-1, 3).T
    axes.plot(places, middle, fillstyle="none", **style)
    if style["linestyle"] == "none":
        axes.vlines(places, low, high, color=style["color"], linewidth=0.7)
    elif np.isfinite(low).any():
        axes.fill_between(places, low, high, color=style["color"], alpha=0.13, linewidth=0)


def label_values(axis: Any, name: str, values: Sequence[Any]) -> None:
    """For an axis on which the values stand at 0, 1, 2, ..."""
    shown = range(0, len(values), -(-len(values) // 12))
    labels = [text(shown_value(values[at]), 18, 1) for at in shown]
    slanted = axis.axis_name == "x" and max(map(len, labels)) * len(labels) > 40
    axis.axes.set(**{f"{axis.axis_name}lim": (-0.5, len(values) - 0.5)})
    axis.set_ticks(shown, labels, **({"rotation": 40, "ha": "right"} if slanted else {}))
    axis.set_label_text(text(name, 40, 1))


def label_numbers(axis: Any, name: str, values: Sequence[float]) -> None:
    if values[0] > 0 and values[-1] > 20 * values[0]:
        log_scale(axis)
    elif all(value == int(value) for value in values):
        axis.axes.locator_params(axis=axis.axis_name, integer=True)
    axis.set_label_text(text(name, 40, 1))
