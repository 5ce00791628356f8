"""Tables that compare each method's γ with the least that any of them found."""

from hpfit_cli.reports.fit_tables import (
    COUNT_COLUMNS,
    TIME_COLUMNS,
    count_cells,
    sample_of,
    time_cells,
)
from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import Statistic, geometric_deviation, geometric_mean, mean
from hpfit_cli.reports.table import Column, Panel


def quantile(results: Results) -> list[Panel]:
    """Brooks and Chinneck (2023), section VII-A."""
    return _panels(
        results, {Column("geo(R^best)"): geometric_mean, Column("gsd"): geometric_deviation}
    )


def relative_accuracy(results: Results) -> list[Panel]:
    """Bertsimas and Mazumder (2014), equation 5.1."""
    return _panels(
        results, {Column("above the best (%)", 3): lambda ratios: 100 * mean(ratios - 1)}
    )


def _panels(results: Results, statistics: dict[Column, Statistic]) -> list[Panel]:
    panels = []
    for group in results.groups:
        rows = {}
        for method in group.methods:
            ratios = sample_of(method.successes, group.gamma_ratio)
            rows[method.label] = (
                {column.name: ratios.estimate(each) for column, each in statistics.items()}
                | count_cells(method.trials, method.successes)
                | time_cells(method.successes)
            )
        panels.append(Panel(group.label, [*statistics, *COUNT_COLUMNS, *TIME_COLUMNS], rows))
    return panels
