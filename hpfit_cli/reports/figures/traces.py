"""Reports on how a solver's incumbent and bound moved over time."""

from pathlib import Path

import numpy as np

from hpfit.core.wording import literal
from hpfit_cli.reports.figures.drawing import legend_below, new_figure
from hpfit_cli.reports.results import Results, Trial
from hpfit_cli.reports.statistics import Estimate, geometric_mean, total
from hpfit_cli.reports.tables.common_cells import sample_of
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

# Brooks and Chinneck (2023) compare one minute with sixty.
EARLY_SHARE = 1 / 60


def early_stop(results: Results) -> list[Panel]:
    """γ at a sixtieth of the time limit, over γ at the end."""
    columns = [
        Column("geo(ratio)"),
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
            rows[method.label] = {
                "geo(ratio)": ratios.estimate(geometric_mean),
                "ratios ≤ 1.01": close.estimate(total),
                "compared": Estimate(len(ratios.values), len(method.trials)),
                "run": Estimate(len(method.trials), len(method.trials)),
            }
        panels.append(Panel(group.label, columns, rows))
    return panels


def _early_ratio(trial: Trial) -> float | None:
    """None where there was no incumbent yet, or γ became zero only later."""
    moment = EARLY_SHARE * trial.fit.time_limit
    values = [
        (seconds, value)
        for seconds, value, *_ in trial.search.get("trace", ())
        if value is not None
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


def _searches(results: Results) -> list[tuple[str, str, Trial]]:
    """Each traced fit, with its group's label and its own."""
    return [
        (group.label, method.label + f", {trial.dataset.name}" * (len(group.datasets) > 1), trial)
        for group, method, trial in results.trials()
        if "trace" in trial.search
    ]


def bounds(results: Results) -> list[Panel]:
    columns = [Column(name, "significant") for name in ("objective", "lower bound")]
    columns += [Column("gap (%)", 1), Column("nodes", 0)]
    columns += [Column(name, "significant") for name in ("best found at (s)", "time (s)")]
    panels = {group.label: Panel(group.label, columns, {}) for group in results.groups}
    for group, label, trial in _searches(results):
        fit, search = trial.fit, trial.search
        final = search["trace"][-1][1]
        found = next(
            at
            for at, value, *_ in search["trace"]
            if value is not None and value <= final * (1 + 1e-6)
        )
        values = (
            fit.objective,
            fit.lower_bound,
            100 * search["gap"],
            search["nodes"],
            found,
            fit.seconds,
        )
        panels[group].rows[label] = {
            column.name: Estimate(value) for column, value in zip(columns, values, strict=True)
        }
    return list(panels.values())


def draw_bounds(results: Results, paths: list[Path]) -> None:
    """A row for each search: its two bounds, then its gap."""
    searches = _searches(results)[:24]
    figure, grid = new_figure(results.plan, max(len(searches), 1), 2, (4.2, 2.1))
    for (group, label, trial), (left, right) in zip(searches, grid, strict=False):
        seconds, upper, lower, _ = np.array(trial.search["trace"], dtype=float).T
        left.step(seconds, upper, where="post", label="incumbent")
        left.step(seconds, lower, where="post", label="lower bound")
        left.plot(seconds[-1], upper[-1], "o", color="tab:blue", markersize=3)
        gaps = np.divide(upper - lower, upper, out=np.zeros(len(upper)), where=upper != 0)
        right.step(seconds, 100 * gaps, where="post", color="tab:gray")
        # A cold start's first incumbents are far off, and would flatten the rest.
        top = 1.05 * min(np.nanmax(upper), 5 * upper[-1]) or 1.0
        left.set(ylim=(-0.03 * top, top), ylabel="Objective")
        right.set(ylim=(-3, 105), ylabel="Gap (%)")
        left.set_title(literal(f"{group}: {label}"), size=9, loc="left")
        for axes in (left, right):
            axes.set(xlim=(0, 1.03 * seconds[-1]), xlabel="Time (s)")
            axes.locator_params(axis="x", nbins=5)
    legend_below(figure)
    save(figure, paths)
