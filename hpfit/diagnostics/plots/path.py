"""The path of a penalised fit: its slopes and its held-out error, as the penalty falls."""

from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator

from hpfit.core.wording import literal
from hpfit.diagnostics.assessment import Assessment

MOST_NAMED = 6
_COLOURS = ("#4477aa", "#228833", "#ee7733", "#aa3377", "#66ccee", "#999933")
_CHOSEN: dict[str, Any] = {"color": "0.3", "linewidth": 1, "linestyle": ":"}


def draw_path(slopes: Any, errors: Any, fit: Assessment) -> None:
    path, penalty = fit.details.path, fit.details.penalty
    assert path is not None
    for place, (term, line) in enumerate(zip(fit.columns[path.terms], path.slopes.T, strict=True)):
        if place < MOST_NAMED and fit.result.coef[term]:
            name = f" {literal(fit.sample.names[term][:20])}"  # A leading _ would hide it.
            slopes.plot(path.penalties, line, color=_COLOURS[place], label=name, zorder=3)
        else:
            slopes.plot(path.penalties, line, color="0.75", linewidth=0.6)
    slopes.axvline(penalty, label="chosen", **_CHOSEN)
    errors.plot(path.penalties, path.errors, ".-", color=_COLOURS[0], label="shrunk")
    errors.plot(penalty, fit.scale, "*", color=_COLOURS[2], markersize=12, label=_ending(fit))
    errors.axvline(penalty, **_CHOSEN)
    errors.set_ylim(0, 1.1 * min(path.errors.max(), 2 * max(path.errors[0], fit.scale)) or 1.0)
    label = f"penalty, at an l1_ratio of {fit.details.l1_ratio:g}"
    title = f"The path of {'the leading' if len(path.terms) else 'no'} terms"
    slopes.set(xscale="log", xlabel=label, ylabel="standardised slope", title=title)
    errors.set(xscale="log", xlabel=label, ylabel="root mean square", title="Held-out error")
    is_short = path.penalties[0] < 1000 * path.penalties[-1]
    for axes in (slopes, errors):
        axes.invert_xaxis()
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if is_short else (1,), numticks=7))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()


def _ending(fit: Assessment) -> str:
    count = np.count_nonzero(fit.result.coef)
    return f"{'refitted' if fit.details.refitted else 'chosen'}, with {count:,} of the terms"
