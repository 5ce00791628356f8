"""Tables that compare each method's γ with the least that any of them found."""

from hpfit_cli.reports.results import GroupResults, MethodResults, Results
from hpfit_cli.reports.statistics import (
    Estimate,
    Statistic,
    geometric_deviation,
    geometric_mean,
    mean,
)
from hpfit_cli.reports.tables.common_cells import (
    COUNT_COLUMNS,
    TIME_COLUMNS,
    count_cells,
    proved,
    sample_of,
    time_cells,
)
from hpfit_cli.reports.tables.table import Column, Panel


def quantile(results: Results) -> list[Panel]:
    """Brooks and Chinneck (2023), section VII-A."""
    statistics: dict[Column, Statistic] = {
        Column("geo(R^best)", best="low"): geometric_mean,
        Column("gsd"): geometric_deviation,
    }
    panels = _panels(results, statistics)
    shown = {method.planned.label: method.label for method in results.groups[0].methods}
    pairs = [(shown[first], shown[second]) for first, second in results.plan.pairs]
    return [*panels, *([_paired(pairs, panels)] if pairs else []), *_from_the_optimum(results)]


def _paired(pairs: list[tuple[str, str]], panels: list[Panel]) -> Panel:
    """Over the collections, how often the second of a pair beats the first, as printed."""

    def tally(chosen: list[tuple[str, str]]) -> dict[str, Estimate]:
        figures = [
            [panel.rows[label]["geo(R^best)"].value for label in pair]
            for pair in chosen
            for panel in panels
        ]
        gains = [
            round(first, 2) - round(second, 2) for first, second in figures if first and second
        ]
        counts = {
            "comparisons": len(gains),
            "better": sum(gain > 0 for gain in gains),
            "the same": sum(gain == 0 for gain in gains),
            "worse": sum(gain < 0 for gain in gains),
        }
        return {name: Estimate(count, len(gains)) for name, count in counts.items()}

    rows = {f"{second} against {first}": tally([(first, second)]) for first, second in pairs}
    rows["all pairs"] = tally(pairs)
    return Panel("paired comparisons", [Column(name, 0) for name in rows["all pairs"]], rows)


def relative_accuracy(results: Results) -> list[Panel]:
    """Bertsimas and Mazumder (2014), equation 5.1."""
    statistic = {Column("above the best (%)", 3, "low"): lambda ratios: 100 * mean(ratios - 1)}
    return [*_panels(results, statistic), *_from_the_optimum(results)]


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
            if method.planned.proves:
                rows[method.label]["optima"] = proved(method.successes)
        optima = [Column("optima", 0, "high")] * any(each.planned.proves for each in group.methods)
        panels.append(
            Panel(group.label, [*statistics, *COUNT_COLUMNS, *optima, *TIME_COLUMNS], rows)
        )
    return panels


def _from_the_optimum(results: Results) -> list[Panel]:
    """For the datasets on which exact-lqs has proved the least γ."""
    columns = [
        Column("datasets", 0),
        Column("geo(γ / optimum)", 3, "low"),
        Column("within 0.1% (%)", 0, "high"),
    ]

    def cells(group: GroupResults, method: MethodResults) -> list[Estimate]:
        ratios = sample_of(method.successes, group.optimum_ratio)
        count = Estimate(len(ratios.values), len(ratios.values))
        near = ratios.estimate(lambda values: 100 * (values <= 1.001).mean(axis=-1))
        return [count, ratios.estimate(geometric_mean), near]

    return [
        Panel.of(
            f"{group.label}, from the proved optimum",
            columns,
            {each.label: cells(group, each) for each in group.methods if not each.planned.searches},
        )
        for group in results.groups
        if group.optimal_gammas and len(group.methods) > 1
    ]
