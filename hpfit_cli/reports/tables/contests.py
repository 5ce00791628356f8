"""How often one method has the lowest LTS* of several: Brooks and Chinneck (2023), V and VI."""

from collections.abc import Mapping, Sequence

import numpy as np

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.comparison.outcomes import TIE
from hpfit_cli.reports.results import GroupResults
from hpfit_cli.reports.statistics import Estimate, Sample, mean
from hpfit_cli.reports.tables.table import Column, Panel

_COLUMNS = [
    Column("datasets", 0),
    Column("lowest", 0),
    Column("lowest (%)", 1),
    Column("most above (%)", 1),
]


def lowest_panel(group: GroupResults, contests: Mapping[str, Sequence[str]]) -> Panel:
    rows = {}
    for name, labels in contests.items():
        excesses = _excesses(group, labels)
        lowest = Sample((dataset, 100 * (excess <= TIE)) for dataset, excess in excesses)
        above = Sample((dataset, 100 * each) for dataset, each in excesses if np.isfinite(each))
        count = len(excesses)
        counts = (Estimate(count, count), Estimate(int(np.count_nonzero(lowest.values)), count))
        rows[name] = (*counts, lowest.estimate(mean), above.extreme(np.max))
    return Panel.of(f"{group.label}, lowest LTS*", _COLUMNS, rows)


def _excesses(group: GroupResults, labels: Sequence[str]) -> list[tuple[DatasetRecord, float]]:
    """The first method's LTS* over the least, less 1, on the datasets that all were offered."""
    planned = [each.planned for each in group.methods if each.planned.label in labels]
    offered = min(each.datasets + each.too_wide for each in planned)
    contender, *others = (
        {trial.dataset.key: trial.fit.scores["lts_star"] for trial in group.fitted_by(label)}
        for label in labels
    )
    excesses = []
    for dataset in (each for each in group.datasets[:offered] if each.key in contender):
        least = min(figures.get(dataset.key, np.inf) for figures in (contender, *others))
        excess = contender[dataset.key] / least - 1 if least > dataset.zero else np.inf
        excesses.append((dataset, 0.0 if contender[dataset.key] <= dataset.zero else excess))
    return excesses
