"""Tables that describe the data."""

from collections.abc import Callable

import numpy as np

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.results import GroupResults, Results
from hpfit_cli.reports.statistics import Estimate, Sample, mean
from hpfit_cli.reports.tables.table import Column, Panel

Measure = Callable[[DatasetRecord], float | None]

# The columns of Brooks and Chinneck's Table XIII, shown even where no dataset reaches them.
_USUAL_IMBALANCE = 8


def _points_a_cluster(dataset: DatasetRecord) -> float | None:
    """All rows over the clusters: the published maximum is the largest m."""
    clusters = dataset.facts.get("clusters")
    return dataset.rows / clusters if clusters else None


_SHAPE: dict[Column, Measure] = {
    Column("m"): lambda dataset: dataset.rows,
    Column("n"): lambda dataset: dataset.columns,
    Column("m/n"): lambda dataset: dataset.rows / dataset.columns,
    Column("outFrac", 3): lambda dataset: 1 - (dataset.rows - dataset.outliers) / dataset.rows,
}
_CLUSTERS: dict[Column, Measure] = {
    Column("clust"): lambda dataset: dataset.facts.get("clusters"),
    Column("pts/clust"): _points_a_cluster,
}


def summary(results: Results) -> list[Panel]:
    return [_summary_panel(group) for group in results.groups]


def _summary_panel(group: GroupResults) -> Panel:
    clustered = any(0 < d.facts.get("clusters", 0) < d.outliers for d in group.datasets)
    measures = _SHAPE | _CLUSTERS if clustered else _SHAPE
    samples = {
        column.name: Sample((dataset, measure(dataset)) for dataset in group.datasets)
        for column, measure in measures.items()
    }
    rows = {
        "avg": {name: sample.estimate(mean) for name, sample in samples.items()},
        "min": {name: sample.extreme(np.min) for name, sample in samples.items()},
        "max": {name: sample.extreme(np.max) for name, sample in samples.items()},
    }
    return Panel(group.label, list(measures), rows)


def each_dataset(results: Results) -> list[Panel]:
    measures: dict[Column, Measure] = {
        Column(column.name, 0) if column.name in ("m", "n") else column: measure
        for column, measure in _SHAPE.items()
    }
    measures[Column("bnd1", "significant")] = lambda dataset: dataset.bnd1
    measures[Column("bnd2", "significant")] = lambda dataset: dataset.bnd2
    panels = []
    for group in results.groups:
        known = {
            column: measure
            for column, measure in measures.items()
            if any(measure(dataset) is not None for dataset in group.datasets)
        }
        names = group.short_names()
        rows = {
            names[d.key]: [Estimate(read(d)) for read in known.values()] for d in group.datasets
        }
        panels.append(Panel.of(group.label, list(known), rows))
    return panels


def size_classes(results: Results) -> list[Panel]:
    measures: dict[str, Measure] = {
        "n": lambda dataset: dataset.columns,
        "m_in/n": lambda dataset: (dataset.rows - dataset.outliers) / dataset.columns,
        "m_in": lambda dataset: dataset.inliers,
    }
    columns = [Column("datasets", 0)] + [
        Column(f"{end} {name}", 2 if "/" in name else 0)
        for name in measures
        for end in ("min", "max")
    ]
    panels = []
    for group in results.groups:
        rows = {}
        for number in sorted({dataset.facts.get("size_class", 1) for dataset in group.datasets}):
            members = [d for d in group.datasets if d.facts.get("size_class", 1) == number]
            cells = {"datasets": Estimate(len(members), len(members))}
            for name, measure in measures.items():
                sample = Sample((dataset, measure(dataset)) for dataset in members)
                cells[f"min {name}"] = sample.extreme(np.min)
                cells[f"max {name}"] = sample.extreme(np.max)
            rows[f"class {number}"] = cells
        panels.append(Panel(group.label, columns, rows))
    return panels


def imbalance(results: Results) -> list[Panel]:
    """How many more clusters lie on one side of the true hyperplane than on the other."""
    panels = []
    for group in results.groups:
        known = [(d, int(d.facts["imbalance"])) for d in group.datasets if "imbalance" in d.facts]
        counts = {
            str(size): Sample((d, excess == size) for d, excess in known).total()
            for size in range(max([_USUAL_IMBALANCE, *(excess for _, excess in known)]) + 1)
        }
        panels.append(
            Panel(group.label, [Column(name, 0) for name in counts], {"datasets": counts})
        )
    return panels
