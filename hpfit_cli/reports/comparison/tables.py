"""The engine's own reports: which method is better, where, and how sure that is."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from hpfit_cli.reports.cells import significance
from hpfit_cli.reports.cells.cell import Cell, cells_of, on_common_datasets
from hpfit_cli.reports.cells.estimates import COUNT, Estimate, exact
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import Breakdowns, Summary
from hpfit_cli.reports.comparison.figures import MOST_POINTS, figures
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel
from hpfit_cli.support.settings import shown_setting

WORST_SHOWN, KEY_LENGTH = 3, 10
_COUNTS = [
    Summary("datasets", "_failed", COUNT, 0),
    Summary("failed (%)", "_failed", exact(lambda own, axis: 100 * own.mean(axis)), 1),
]
_method = attrgetter("method")


def comparison(study: Study) -> Iterator[Any]:
    metrics, shares = [each for each in study.figures if each.name in study.table.metrics], []
    for data, _, rows in study.split(["data"]):
        outcomes, axes = Outcomes(study.fits, rows), study.axes(data)
        known = [each for each in metrics if not np.isnan(each.values(outcomes)).all()]
        for figure in [*(known or metrics[:1]), *study.figures[len(metrics) :]]:
            cells = [cell for cell in study.cells if cell.summary is figure and cell.data == data]
            title, pooled = f"{data}: {figure.name}", cells[: len(study.methods)]
            if figure in metrics:
                yield _overall(title, pooled, outcomes)
                yield from _against(title, figure, outcomes, study.plan.baseline)
            else:
                yield Panel.of(title, pooled, _method)
            yield from _by_parameters(study, title + ", mean" * (figure in metrics), cells, rows)
            if figure.limit is not None:
                broken = Breakdowns.of_(figure)
                shares += (own := study.estimate([broken], axes, among=rows, data=data))
                yield from _by_parameters(study, f"{title}, {broken.limit_name}", own, rows)
        yield from (_worst(study, data, m, outcomes) for m in known[:1] if m.target is None)
    yield from _notes(study)
    yield partial(figures, study, shares)


def _overall(title: str, means: list[Cell], outcomes: Outcomes) -> Panel:
    metric, data = means[0].summary, means[0].data
    counts = [cell for each in _COUNTS for cell in cells_of(each, outcomes, data, {})]
    rest, names = [], {metric: "mean"}
    common = on_common_datasets(metric, outcomes, dict(enumerate(c.estimate for c in means)))
    if any(each is not means[at].estimate for at, each in common.items()):
        figure = replace(metric, name="mean where all fit")
        for at, each in common.items():
            rest.append(Cell(figure, each, data, means[at].method, is_best=means[at].is_best))
    # The middle of zeros and ones says nothing, and nor does their distance from a target.
    others = [metric.by(name, name) for name in ("median", "worst") if metric.target is None]
    if metric.limit is not None:
        others.append(broken := Breakdowns.of_(metric))
        names[broken] = broken.limit_name
    rest += [cell for each in others for cell in cells_of(each, outcomes, data, {})]
    if len(means) > 1 and metric.target is None:
        ranks, count = significance.mean_ranks(metric.standings(outcomes))
        for label, rank in zip(outcomes.methods, ranks.tolist(), strict=True):
            rest.append(_plain("mean rank", rank if count else None, count, label, 2))
            rest.append(_plain("ranked on", count, count, label))
    rest = [*(replace(cell, failures=0) for cell in counts), *means, *rest]
    return Panel.of(title, rest, _method, lambda c: names.get(c.summary, c.figure))


def _plain(name: str, value: float | None, datasets: int, method: str, digits: Any = 0) -> Cell:
    return Cell(Summary(name, digits=digits), Estimate(value, datasets), method=method)


def _against(title: str, metric: Summary, own: Outcomes, baseline: str | None) -> Iterator[Panel]:
    if baseline not in own.methods or len(own.methods) < 2:
        return
    other, cells, has_winners = own.methods.index(baseline), [], metric.target is None
    pairs = {at: metric.against(own, at, other) for at in range(len(own.methods)) if at != other}
    tested = [pair.losses if has_winners else pair.changes for pair in pairs.values()]
    p_values = significance.holm([*map(significance.signed_rank_p, tested)])
    for (at, pair), gaps, p in zip(pairs.items(), tested, p_values, strict=True):
        effect, label = Summary("ratio" if metric.ratio else "difference"), own.methods[at]
        cells.append(Cell(effect, pair.effect, method=label, failures=int(own.failed[at].sum())))
        for sign, name in enumerate(("wins", "ties", "losses") * has_winners, -1):
            cells.append(_plain(name, int((np.sign(gaps) == sign).sum()), len(gaps), label))
        cells.append(_plain("p (Holm)", p, len(gaps), label, "p"))
    yield Panel.of(f"{title}, against {baseline}", cells, _method)


def _by_parameters(study: Study, title: str, cells: list[Cell], rows: Any) -> Iterator[Panel]:
    """A grid with many points gets a panel for each parameter, unless it has published figures."""
    if not (cells := [cell for cell in cells if cell.setting]):
        return
    summary, data, parts = cells[0].summary, cells[0].data, {" and ".join(cells[0].setting): cells}
    if len(cells) > MOST_POINTS * len(study.methods) and not any(c.published for c in cells):
        few = [name for name in study.axes(data) if len(study.settings[data][name]) <= MOST_POINTS]
        parts = {name: study.estimate([summary], [name], among=rows, data=data) for name in few}
    for by, own in parts.items():
        yield Panel.of(f"{title} by {by}", own, lambda cell: shown_setting(cell.setting), _method)


def _worst(study: Study, data: str, metric: Summary, outcomes: Outcomes) -> Panel:
    panel = Panel(f"{data}: the worst datasets, for hpfit replay KEY", {})
    standings, values = metric.standings(outcomes), metric.values(outcomes)
    own = np.where(outcomes.column("_failed"), np.inf, metric.badness(outcomes.column(metric.of)))
    for method, label in enumerate(outcomes.methods):
        order = np.argsort(-standings[method], kind="stable")[:WORST_SHOWN]
        for unit in order[~np.isnan(standings[method, order])]:
            [fits] = np.nonzero(outcomes.places == method * values.shape[1] + unit)
            fit = study.fits.iloc[outcomes.rows[fits[np.nanargmax(own[fits])]]]
            setting = shown_setting({k: fit[study.table.parameters[k]] for k in study.axes(data)})
            ending = fit["outcome"].replace("_", " ") * bool(fit["_failed"])
            parts = fit["dataset"], setting, ending, fit["key"] and f"key {fit['key'][:KEY_LENGTH]}"
            value = None if np.isnan(values[method, unit]) else float(values[method, unit])
            cell = _plain(metric.name, value, 1, label, "precise")
            panel.rows[f"{label}: {', '.join(filter(None, parts))}"] = {metric.name: cell}
    return panel


def _notes(study: Study) -> Iterator[str]:
    yield (
        "A dataset's repeats and folds are averaged first. If one of them gave no hyperplane, the "
        "dataset has failed: it has no value, ranks last, loses, and is beyond any limit."
    )
    aimed = [each for each in study.figures if each.target is not None]
    names = {
        "Means and deviations are geometric for": [s.name for s in study.figures if s.ratio],
        "Higher is better for": [each.name for each in study.figures if each.best == "high"],
        "Nearest is best for": [f"{each.name} to {each.target:g}" for each in aimed],
    }
    yield from (f"{words} {', '.join(own)}." for words, own in names.items() if own)
    if study.plan.baseline:
        yield "p is that of Wilcoxon's signed-rank test, with Holm's correction within its panel."


def robustness(study: Study) -> Iterator[Panel]:
    """A few means, with a row for each entry of the data."""
    fits = study.fits.assign(_share=100 * study.fits["_flagged_inliers"] / study.fits["m_in"])
    for summary in (
        Summary("inlier-error ratio", "inlier_error_ratio", digits=2, best="low", ratio=True),
        Summary("inliers flagged (%)", "_share", digits=1, best="low"),
        Summary("time (s)", "seconds", digits="significant", best="low", is_cost=True),
    ):
        cells = study.summarise([summary], fits=fits)
        yield Panel.of(summary.name, cells, lambda c: c.data, lambda c: study.shown(c.method))
