"""Pairs of searches, compared at the end and at earlier times: section VIII-B."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import (
    MEAN_CHANGE,
    Estimate,
    Spread,
    bootstrapped,
    with_error,
)
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

MINUTE, HOUR = 60.0, 3600.0
ALL, ALL_EARLY = "all pairs", "all pairs, at one minute"
_EARLY = Summary("at one minute, over the lowest", digits=2, is_cost=True, is_context=True)
_SIGNS = {"better": (1,), "the same": (0,), "worse": (-1,)}
_PLOTTED_TIMES = 16
Pair = tuple[str, str]


class Searches:
    """The logarithm of R^best after some time, for each paired method and each dataset.

    One that has no hyperplane yet gets the highest γ of the others, since leaving the dataset out
    would hide its loss.
    """

    def __init__(self, study: Study, seconds: float = math.inf) -> None:
        self.labels = _paired(study)
        fits = study.fits[study.fits.method.isin(self.labels)]
        if seconds < _time_limit(study):
            own = zip(fits["_details"], fits.seconds, fits.gamma, strict=True)
            fits = fits.assign(gamma=np.array([gamma_at(seconds, *each) for each in own], float))
        gamma = fits.gamma.fillna(fits.groupby("_part").gamma.transform("max"))
        with np.errstate(divide="ignore"):
            logs = np.log(ratio_of(gamma, fits.least))
        outcomes = Outcomes(fits.assign(logs=logs, _failed=False), methods=self.labels)
        firsts = np.unique(outcomes.column("_unit"), return_index=True)[1]
        self._logs, self._strata = outcomes.values("logs"), outcomes.strata
        self._collections, self._names = fits["data"].array.codes[firsts], [*study.groups]

    def _of(self, labels: Sequence[str]) -> Floats:
        return self._logs[[*map(self.labels.index, labels)]]

    def count(self, pairs: Sequence[Pair], signs: Sequence[int]) -> Estimate:
        """How often the second's geo(R^best), as printed, is lower (1), the same or higher (−1).

        Each collection's datasets are resampled.
        """

        def counted(rows: Indices) -> Floats:
            total = np.zeros(rows.shape[:-1])
            for logs in map(self._of, pairs):
                own, known = np.nan_to_num(logs)[:, rows], ~np.isnan(logs.sum(axis=0))[rows]
                for among in (known & (self._collections[rows] == c) for c in {*self._collections}):
                    first, second = np.exp((own * among).sum(-1) / among.sum(-1)).round(2)
                    total += np.isin(np.sign(first - second), signs)
            return total

        found, most = bootstrapped(counted, self._collections), len(pairs) * len(self._names)

        def spread() -> Spread:
            """Symmetric: on a scale of logarithms, it would reach too little downwards."""
            if not (error := found.spread.error) or not found.interval:
                return found.spread
            at = with_error(found.value or 0, error, found.datasets).spread.at
            return Spread(error, lambda level: tuple(np.clip(at(level) or (), 0, most).tolist()))

        return Estimate(found.value, found.datasets, spread)

    def of_collection(self, data: str, figure: Callable[[Floats], Floats]) -> Estimate:
        """A figure of every method's geo(R^best), on the datasets where all have one."""
        among = (self._collections == self._names.index(data)) & ~np.isnan(self._logs).any(axis=0)
        logs, strata = self._logs[:, among], np.zeros(among.sum(), int)
        return bootstrapped(lambda rows: figure(np.exp(logs[:, rows].mean(axis=-1))), strata)

    def ratio(self, label: str, other: str) -> Estimate:
        changes = np.subtract(*self._of([label, other]))
        known = ~np.isnan(changes)
        return MEAN_CHANGE(changes[known], self._strata[known]).exp()


def gamma_at(seconds: float, details: Any, took: float, gamma: float) -> float | None:
    """The trace lacks the rounding that makes a tiny γ zero."""
    trace = (details and details.trace) or [(took, gamma)]
    held = [value for at, value, *_ in trace if at <= seconds and value is not None]
    return (gamma if held[-1] == trace[-1][1] else held[-1]) if held else None


def _paired(study: Study) -> list[str]:
    return [*dict.fromkeys(label for pair in study.plan.pairs for label in pair)]


def _time_limit(study: Study) -> float:
    paired = _paired(study)
    return min(m.time_limit for g in study.plan.groups for m in g.methods if m.label in paired)


def report(study: Study) -> Iterator[Any]:
    pairs, final = study.plan.pairs, Searches(study)
    rows = {f"{study.shown(b)} against {study.shown(a)}": (final, [(a, b)]) for a, b in pairs}
    rows[ALL] = final, pairs
    if study.plan.published and _time_limit(study) >= MINUTE:
        rows[ALL_EARLY] = (early := Searches(study, MINUTE)), pairs
        cells = study.add(_over_the_lowest(study, early))
        yield Panel.of(f"γ {_EARLY.name}", cells, lambda c: c.method, lambda c: c.data)
    cells = [cell for row, (searches, own) in rows.items() for cell in _counts(row, searches, own)]
    yield study.panel("paired comparisons", study.add(cells))
    yield (
        "A pair is compared on each collection by geo(R^best), to two decimals. There and in the "
        "plot, a search without a hyperplane gets the highest γ of the others."
    )
    yield partial(figures, study)


def _over_the_lowest(study: Study, searches: Searches) -> Iterator[Cell]:
    def figure(place: int, means: Floats) -> Floats:
        return means[place] / means.min(axis=0)

    for place, label in enumerate(searches.labels):
        for data in study.groups:
            yield Cell(_EARLY, searches.of_collection(data, partial(figure, place)), data, label)


def _counts(row: str, searches: Searches, pairs: Sequence[Pair]) -> Iterator[Cell]:
    for name, signs in ({"comparisons": (1, 0, -1)} | _SIGNS).items():
        found, is_early = searches.count(pairs, signs), row == ALL_EARLY
        summary = Summary(name, digits=0, is_cost=is_early, is_context=is_early)
        yield Cell(summary, found if name == "better" else Estimate(found.value), method=row)


def figures(study: Study) -> Iterator[drawing.Sheet]:
    """What a shorter time limit would have given, by the searches' traces."""
    limit, styles = _time_limit(study), drawing.styles_of(study)
    times = np.geomspace(limit / 100, limit, _PLOTTED_TIMES)
    states, (cold, warm) = [Searches(study, each) for each in times], _starts(study)
    counts = any(cell.method == ALL for cell in study.cells)
    if not (rows := counts + bool(warm)):
        return
    figure, grid = drawing.new_sheet("Against the time limit", rows, 1, 1.6, sharex=True)
    if counts:
        won = [each.count(study.plan.pairs, _SIGNS["better"]) for each in states]
        theirs = [_published(study, "", row, "better") for row in (ALL_EARLY, ALL)]
        _curve(grid[0, 0], times, won, theirs, {"color": "0.15"})
        most = len(study.plan.pairs) * len(study.groups)
        grid[0, 0].axhline(most / 2, color="0.4", linewidth=0.7)
        second = study.plan.pairs[0][1]
        grid[0, 0].set(ylim=(0, most), ylabel=drawing.text(f"Pairs that {second} wins", 26))
    for label in warm:
        ratios = [each.ratio(label, cold) for each in states]
        _curve(grid[-1, 0], times, ratios, _their_gains(study, label, cold), styles[label])
    if warm:
        grid[-1, 0].axhline(1, color="0.4", linewidth=0.7)
        grid[-1, 0].set(ylabel=drawing.text(f"γ over that of {cold}", 26))
        drawing.log_scale(grid[-1, 0].yaxis)
    grid[-1, 0].set(xlabel="Time limit (s)")
    drawing.log_scale(grid[-1, 0].xaxis)
    marks = " Stars: published." * bool(counts and study.plan.published)
    lines = {label: styles[label] | {"marker": "none"} for label in warm}
    drawing.legend_below(figure, lines, f"Bands: 95% intervals.{marks}")
    yield figure


def _starts(study: Study) -> tuple[str, list[str]]:
    """Of the model that comes second in the first pair: its cold search, and its others."""
    firsts = study.fits[study.fits.method.isin(_paired(study))].drop_duplicates("method")
    model = firsts["_name"][firsts.method == study.plan.pairs[0][1]]
    starts = {
        fit.method: json.loads(fit.options).get("start")
        for fit in firsts[firsts["_name"].isin(model)].itertuples()
    }
    cold = next((label for label, start in starts.items() if start == "cold"), "")
    return cold, [label for label, start in starts.items() if cold and start != "cold"]


def _published(study: Study, data: str, method: str, figure: str) -> float:
    lines = study.plan.published.lines if study.plan.published else ()
    own = (e for e in lines if (e.key.get("data", ""), e.key.get("method")) == (data, method))
    return float(next((line.figures.get(figure, math.nan) for line in own), math.nan))


def _their_gains(study: Study, label: str, cold: str) -> list[float]:
    """At a minute and at an hour, with each collection weighted as it is in ours."""
    weights = [len(group.datasets) for group in study.groups.values()]
    figures = [
        [
            [_published(study, data, method, name) for method in (label, cold)]
            for data in study.groups
        ]
        for name in (_EARLY.name, "geo(R^best)")
    ]
    return [*np.exp(np.average(np.log(figures) @ [1, -1], axis=1, weights=weights))]


def _curve(
    axes: Any, times: Floats, ours: list[Estimate], theirs: list[float], style: drawing.Style
) -> None:
    low, high = np.array([each.interval or (np.nan, np.nan) for each in ours]).T
    axes.fill_between(times, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.plot(times, np.array([each.value for each in ours], float), **style | {"marker": "none"})
    axes.plot([MINUTE, HOUR], theirs, "*", color=style["color"], markersize=6)
