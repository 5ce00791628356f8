"""Tables that compare fits with the bound bnd2: sections V and VI."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from common_figures import COUNTS, TIMES, flag, geometric, left_out, short_names

from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import COUNT, GREATEST, PERCENT, SUM
from hpfit_cli.reports.cells.outcomes import TIE
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

RATIOS = geometric("R", "R")
_NO_R = "R is left out for {} where only one of LTS* and bnd2 is zero, or inliers are too few"
_FLAGGED = [Summary(f"{rows} flagged (%)", rows, digits=1) for rows in ("inliers", "outliers")]
_OF_STAGES = [
    replace(RATIOS[0], best=None),
    Summary("LTS* ratio", "gain", digits=3, ratio=True),
    Summary("ABM ratio", "abm", digits=2, ratio=True),
    *_FLAGGED,
    Summary("all flagged (%)", "all", PERCENT, 1),
]
_OF_CONTESTS = [
    Summary("datasets", "lowest", COUNT, 0),
    Summary("lowest", "lowest", SUM, 0),
    Summary("lowest (%)", "lowest", PERCENT, 1),
    Summary("most above (%)", "above", GREATEST, 1),
]
_KEYS = ["data", "method", "_unit", "_stratum", "_failed"]


def accuracy(study: Study) -> Iterator[Any]:
    figures, is_tall = [*RATIOS, *COUNTS, *TIMES], (study.fits.m >= 2 * study.fits.n).to_numpy()
    stages = _stages(study.fits)
    for data, _, rows in study.split(["data"]):
        yield study.panel(data, study.summarise(figures, [], among=rows, data=data))
        own = study.datasets[study.datasets["data"] == data]
        if (own.m >= 2 * own.n).nunique() == 2:
            tall, part = rows[is_tall[rows]], "m/n ≥ 2"
            cells = study.summarise(figures, [], among=tall, data=data, part=part)
            yield study.panel(f"{data}, {part}", cells)
        for label in stages["initial"].method[stages["initial"]["data"] == data].unique():
            cells = []
            for stage, fits in stages.items():
                some, among = _OF_STAGES[: 1 if stage == "initial" else None], fits["data"] == data
                cells += study.summarise(some, [], fits, among, [label], data, stage=stage)
            title = f"{data}, stages of {study.shown(label)}"
            yield Panel.of(title, cells, lambda cell: cell.setting["stage"])
        if study.plan.contests:
            cells = [c for name in study.plan.contests for c in _contest(study, data, own, name)]
            yield study.panel(f"{data}, lowest LTS*", study.add(cells))
    yield from left_out(study, "R", _NO_R)


def _stages(fits: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each of CB's three: its R, its gain on the stage before, and the rows that it drops."""
    names = ("lts_star", "abm", "dropped_inliers", "dropped_outliers")
    is_whole = fits["_stages"].map(lambda text: (text or "").count("lts_star") == 3).astype(bool)
    own = fits.loc[is_whole, [*_KEYS, "_stages", "_zero", "m", "m_in", "bnd2"]]
    rows = (tuple(s[k] for s in json.loads(text) for k in names) for text in own["_stages"])
    numbers = np.fromiter(rows, np.dtype((float, 12)), len(own)).reshape(-1, 3, 4)
    (squares, abm, inliers, outliers), count = numbers.T, own.m - own.m_in
    return {
        stage: own[_KEYS].assign(
            R=ratio_of(squares[at], own.bnd2, own["_zero"]),
            gain=ratio_of(squares[at], squares[at - 1], own["_zero"]),
            abm=np.where(abm[at] * abm[at - 1], ratio_of(abm[at], abm[at - 1]), np.nan),
            inliers=100 * inliers[at] / own.m_in,
            outliers=100 * outliers[at] / count,
            all=outliers[at] == count,
        )
        for at, stage in enumerate(("initial", "predictor", "corrector"))
    }


def excesses(fits: pd.DataFrame, labels: list[str]) -> pd.DataFrame:
    """The first method's fits, with their LTS* over the least of all those methods', less 1."""
    fits = fits[fits.method.isin(labels) & ~fits["_failed"]]
    least = fits.groupby("_part").lts_star.transform("min")
    excess = np.nan_to_num(ratio_of(fits.lts_star, least, fits["_zero"]) - 1, nan=np.inf)
    return fits.assign(excess=excess)[fits.method == labels[0]]


def _contest(study: Study, data: str, datasets: pd.DataFrame, name: str) -> Iterator[Cell]:
    """On the datasets that all were offered."""
    labels = study.plan.contests[name]
    offered = min(m.datasets + m.too_wide for m in study.groups[data].methods if m.label in labels)
    fits = excesses(study.fits[study.fits["_part"].isin(datasets.index[:offered])], labels)
    above = 100 * fits.excess.replace(np.inf, np.nan)
    fits = fits.assign(lowest=flag(fits.excess <= TIE, fits.excess), above=above)
    for cell in study.estimate(_OF_CONTESTS, [], fits, methods=labels[:1], data=data):
        yield replace(cell, method=name, rests_on=labels)


def flagged(study: Study) -> Panel:
    """What CB's outlier finder drops before the predictor fit."""
    figures = [Summary("datasets", "all", COUNT, 0), *_FLAGGED]
    cells = study.summarise(figures, fits=_stages(study.fits)["predictor"])
    return Panel.of("outlier finder", cells, lambda cell: cell.data)


def ratios(study: Study) -> Iterator[Any]:
    """R on each dataset."""
    fits = study.fits.assign(dataset=short_names(study).reindex(study.fits["_part"]).array)
    cells = study.summarise([Summary("R", "R", digits=2, best="low")], ["data", "dataset"], fits)
    cells += study.summarise(RATIOS)
    for data in study.groups:
        own = (cell for cell in cells if cell.data == data)
        yield Panel.of(
            data, own, lambda c: study.shown(c.method), lambda c: c.setting.get("dataset", c.figure)
        )
    yield from left_out(study, "R", _NO_R)
