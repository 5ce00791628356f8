"""Performance profiles (Dolan and Moré 2002), and quality against time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hpfit.core.arrays import Floats
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study

# A few nearly exact fits give factors of millions, which would squeeze the rest.
WIDEST_FACTOR, MOST_STEPS = 5000, 1000


def factors(study: Study, name: str) -> dict[str, Floats]:
    """Each method's measure over the least, on each of its datasets. A failure is infinite."""
    outcomes = Outcomes(study.fits, (study.fits.outcome != "unsupported").to_numpy())
    values = np.where(outcomes.failed, np.inf, study.measure(name).values(outcomes))
    least = np.fmin.reduce(values, initial=np.inf)
    usable = (least > 0) & (least < np.inf)
    found = zip(outcomes.methods, values[:, usable] / least[usable], strict=True)
    return {label: np.sort(own[~np.isnan(own)]) for label, own in found if not np.isnan(own).all()}


def figures(study: Study) -> Iterator[drawing.Sheet]:
    """None unless the experiment compares methods."""
    quality, styles = str(study.kind.quality), drawing.styles_of(study)
    profiles = {name: factors(study, name) for name in (quality, "seconds")}
    if len(qualities := profiles[quality]) < 2:
        return
    for labels in drawing.in_lots(list(qualities)):
        figure, grid = drawing.new_sheet("Performance profiles", 2, 1, 1.45)
        for axes, (name, curves) in zip(grid.flat, profiles.items(), strict=True):
            every = np.concatenate([[1.0], *curves.values()])
            end = min(every[np.isfinite(every)].max(), WIDEST_FACTOR)
            for label, own in (each for each in curves.items() if each[0] in labels):
                reached = own[own <= end]
                kept = np.linspace(0, len(reached) - 1, min(len(reached), MOST_STEPS)).astype(int)
                steps = [1, *reached[kept], 1.05 * end], np.r_[0, kept + 1, len(reached)] / len(own)
                axes.step(*steps, where="post", markevery=[-1], **styles[label])
            axes.set(xlabel=f"{name} over the best", ylabel="share of datasets", ylim=(-0.03, 1.03))
            drawing.log_scale(axes.xaxis)
        looks = {f"{label} ({len(qualities[label]):,})": styles[label] for label in labels}
        drawing.legend_below(figure, looks, "method (datasets)")
        yield figure
    logs = {label: pd.Series(np.log(own[own < np.inf])).mean() for label, own in qualities.items()}
    times = {c.method: c.estimate.value for c in study.estimate([study.measure("seconds")], [])}
    points = pd.DataFrame({"figure": np.exp(pd.Series(logs)), "seconds": times}, dtype=float)
    title = "Quality against time: geometric means"
    yield drawing.against_time(study, title, points.dropna(), f"{quality} over the best", True)
