"""Tables that describe the data."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from common_figures import TOTAL, short_names

from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import COUNT, GREATEST, LEAST, MEAN
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

# The columns of Table XIII, shown even where no dataset reaches them.
_USUAL_IMBALANCE = 8
_SHAPE = [
    Summary(name, name, digits=3 if name == "outFrac" else 2)
    for name in ("m", "n", "m/n", "outFrac")
]
_CLUSTERS = [Summary("clust", "clusters", digits=2), Summary("pts/clust", "pts/clust", digits=2)]


def _described(study: Study) -> pd.DataFrame:
    own = study.datasets.assign(clusters=study.datasets.get("clusters", float("nan")))
    return own.assign(
        **{"m/n": own.m / own.n, "m_in/n": own.m_in / own.n, "outFrac": 1 - own.m_in / own.m},
        # All rows over the clusters: the published maximum is the largest m.
        **{"pts/clust": own.m / own.clusters.where(own.clusters > 0)},
        size_class=own.size_class.fillna(1),
    )


def _panels(study: Study, cells: list[Cell], key: str, row: str = "{}") -> Iterator[Panel]:
    for data in study.groups:
        own = (cell for cell in cells if cell.data == data)
        yield Panel.of(data, own, lambda cell: row.format(cell.setting.get(key)))


def summary(study: Study) -> Iterator[Panel]:
    cells = []
    for data, own in _described(study).groupby("data", observed=True):
        is_clustered = ((own.clusters > 0) & (own.clusters < own.m - own.m_in)).any()
        for name, statistic in {"avg": MEAN, "min": LEAST, "max": GREATEST}.items():
            figures = [
                replace(s, statistic=statistic) for s in _SHAPE + _CLUSTERS * int(is_clustered)
            ]
            cells += study.summarise(figures, [], own, data=data, statistic=name)
    return _panels(study, cells, "statistic")


def each_dataset(study: Study) -> Iterator[Panel]:
    figures = [replace(each, digits=0) for each in _SHAPE[:2]] + _SHAPE[2:]
    figures += [Summary(name, name, digits="significant") for name in ("bnd1", "bnd2")]
    cells = []
    for data, own in (
        _described(study).assign(dataset=short_names(study)).groupby("data", observed=True)
    ):
        known = [each for each in figures if own[each.of].notna().any()]
        cells += study.summarise(known, ["dataset"], own, data=data)
    return _panels(study, cells, "dataset")


def size_classes(study: Study) -> Iterator[Panel]:
    figures = [Summary("datasets", "m", COUNT, 0)] + [
        Summary(f"{end} {name}", name, statistic, 2 if "/" in name else 0)
        for name in ("n", "m_in/n", "m_in")
        for end, statistic in (("min", LEAST), ("max", GREATEST))
    ]
    own = _described(study)
    cells = study.summarise(figures, ["data", "class"], own.assign(**{"class": own.size_class}))
    return _panels(study, cells, "class", "class {:g}")


def imbalance(study: Study) -> Iterator[Panel]:
    """How many more clusters lie on one side of the true hyperplane than on the other."""
    cells = []
    for data, own in study.datasets.groupby("data", observed=True):
        sizes = range(max(_USUAL_IMBALANCE, int(own.imbalance.max())) + 1)
        flags = {str(size): own.imbalance == size for size in sizes}
        figures = [Summary(name, name, TOTAL, 0) for name in flags]
        cells += study.summarise(figures, [], own.assign(**flags), data=data)
    return _panels(study, cells, "", "datasets")
