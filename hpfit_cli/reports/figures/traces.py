"""Reports on how a solver's incumbent and bound moved over time."""

from collections.abc import Iterator

import numpy as np

from hpfit_cli.reports.figures.drawing import (
    Sheet,
    all_styles,
    in_lots,
    legend_below,
    new_sheet,
    text,
)
from hpfit_cli.reports.results import Results, Trial
from hpfit_cli.reports.statistics import Estimate, geometric_mean
from hpfit_cli.reports.tables.common_cells import sample_of
from hpfit_cli.reports.tables.table import Column, Panel

# Brooks and Chinneck (2023) compare one minute with sixty.
EARLY_SHARE = 1 / 60


def early_stop(results: Results) -> list[Panel]:
    """γ at a sixtieth of the time limit, over γ at the end."""
    columns = [
        Column("geo(ratio)", best="low"),
        Column("ratios ≤ 1.01", 0),
        Column("compared", 0),
        Column("run", 0),
    ]
    panels = []
    for group in results.groups:
        rows = {}
        for method in (method for method in group.methods if method.planned.uses_solver):
            ratios = sample_of(method.successes, _early_ratio)
            close = sample_of(method.successes, _is_close_early)
            run = len(method.trials)
            counts = Estimate(len(ratios.values), run), Estimate(run, run)
            rows[method.label] = ratios.estimate(geometric_mean), close.total(), *counts
        panels.append(Panel.of(group.label, columns, rows))
    return panels


def _early_ratio(trial: Trial) -> float | None:
    """None where there was no incumbent yet, or γ became zero only later."""
    moment = EARLY_SHARE * trial.fit.time_limit
    values = [
        (seconds, value) for seconds, value, *_ in trial.details.trace or () if value is not None
    ]
    early = [value for seconds, value in values if seconds <= moment]
    if not early:
        return None
    if early[-1] == values[-1][1]:
        return 1.0
    return early[-1] / values[-1][1] if trial.fit.scores["gamma"] else None


def _is_close_early(trial: Trial) -> float | None:
    ratio = _early_ratio(trial)
    return None if ratio is None else ratio <= 1.01


def _searches(results: Results) -> list[tuple[str, str, str, Trial]]:
    """Each traced fit, with its group's label, its own and its method's."""
    return [
        (
            group.label,
            method.label + f", {trial.dataset.name}" * (len(group.datasets) > 1),
            method.planned.label,
            trial,
        )
        for group, method, trial in results.trials()
        if trial.details.trace
    ]


def bounds(results: Results) -> list[Panel]:
    columns = [Column(name, "significant") for name in ("objective", "lower bound")]
    columns += [Column("gap (%)", 1, "low"), Column("nodes", 0)]
    columns += [Column(name, "significant") for name in ("best found at (s)", "time (s)")]
    rows: dict[str, dict[str, Iterator[Estimate]]] = {group.label: {} for group in results.groups}
    for group, label, _, trial in _searches(results):
        fit, search, trace = trial.fit, trial.details, trial.details.trace or ()
        final = trace[-1][1] or 0.0
        found = next(
            at for at, value, *_ in trace if value is not None and value <= final * (1 + 1e-6)
        )
        values = (
            fit.objective,
            fit.lower_bound,
            100 * (search.gap or 0.0),
            search.nodes,
            found,
            fit.seconds,
        )
        rows[group][label] = map(Estimate, values)
    return [Panel.of(group, columns, each) for group, each in rows.items()]


def figures(results: Results) -> Iterator[Sheet]:
    """A row for each search: its two bounds, then its gap."""
    styles = all_styles(results)
    for searches in in_lots(_searches(results), 3):
        figure, grid = new_sheet("Bounds over time", len(searches), 2, 1.45)
        for (group, label, method, trial), (left, right) in zip(searches, grid, strict=True):
            seconds, upper, lower, _ = np.array(trial.details.trace, dtype=float).T
            colour = styles[method]["color"]
            left.step(seconds, upper, where="post", color=colour)
            left.step(seconds, lower, where="post", color=colour, linestyle="--")
            left.plot(seconds[-1], upper[-1], "o", color=colour, markersize=3)
            gaps = np.divide(upper - lower, upper, out=np.zeros(len(upper)), where=upper != 0)
            right.step(seconds, 100 * gaps, where="post", color=colour)
            # A cold start's first incumbents are far off, and would flatten the rest.
            top = 1.05 * min(np.nanmax(upper), 5 * upper[-1]) or 1.0
            left.set(ylim=(-0.03 * top, top), ylabel="Objective")
            right.set(ylim=(-3, 105), ylabel="Gap (%)")
            left.set_title(text(f"{group}: {label}", 46, 1), loc="left")
            for axes in (left, right):
                axes.set(xlim=(0, 1.03 * seconds[-1]), xlabel="Time (s)")
                axes.locator_params(nbins=3)
        lines = {"incumbent": "-", "lower bound": "--"}
        legend_below(
            figure, {name: {"color": "0.3", "linestyle": dash} for name, dash in lines.items()}
        )
        yield figure
