"""The checks of claims.yaml that a line cannot state."""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hpfit_cli.reports.study import Study
from hpfit_cli.reports.verdicts.checks import Check, bounded


def comparable_centres(cells: pd.DataFrame) -> Iterator[Check]:
    centres = cells.pivot(index="figure", columns="method", values="value")
    for method in ("LP-LTAD", "LTED") if {"LP-LTAD", "LTED", "L1-type"} <= {*centres} else ():
        gap = 100 * (centres[method] / centres["L1-type"] - 1).abs().max()
        text = f"the largest gap between {method} and the L1-type estimate, in %, is {gap:.3g}"
        yield bounded(text, (gap, gap), "under", 10)


def at_the_origin(study: Study) -> Check:
    centres = study.fits["_center"][(study.fits.method == "LP-LTAD") & (study.fits.origin == 0)]
    zeros = sum(np.abs(json.loads(each)).max() < 1e-9 for each in centres.dropna())
    text = f"LP-LTAD returns the origin itself on {zeros} of the {centres.count()} datasets"
    return Check(f"{text} whose true location lies there", None)


def published_errors(study: Study) -> Iterator[Check]:
    """LTED's at half coverage on clean data, against the sample mean's."""
    rows = study.datasets["data.n"].max()
    for line in study.plan.published.lines if study.plan.published else ():
        if (line.key["method"], line.key["epsilon"]) == ("LTED", "0"):
            printed, least = line.figures["mean squared error"], int(line.key["p"]) / rows
            text = f"p = {line.key['p']}: LTED's published error is {printed}, and p/n is {least:g}"
            yield bounded(text, (float(printed), float(printed)), "over", least)
