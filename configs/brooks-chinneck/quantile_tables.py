"""Tables that compare each method's γ with the least that any of them found: sections VII, VIII."""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
import pandas as pd
from common_figures import COUNTS, RUN, TIMES, TOTAL, flag, geometric, left_out

from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import COUNT, PERCENT, SUM, Estimate
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study

# The paper compares one minute with sixty.
EARLY_SHARE = 1 / 60
_OF_OPTIMA = [
    Summary("datasets", "over_optimum", COUNT, 0),
    Summary("geo(γ / optimum)", "over_optimum", digits=3, best="low", ratio=True),
    Summary("within 0.1% (%)", "near", PERCENT, 0, "high"),
]


def quantile(study: Study) -> Iterator[Any]:
    cells = yield from _from_the_best(study, geometric("R^best", "R^best"))
    if study.plan.pairs:
        yield study.panel("paired comparisons", study.add(_paired(study, cells)))
    yield from _from_the_optimum(study)


def relative_accuracy(study: Study) -> Iterator[Any]:
    """The same table as Bertsimas and Mazumder (2014) print it, by their equation 5.1."""
    yield from _from_the_best(study, [Summary("above the best (%)", "above", digits=3, best="low")])
    yield from _from_the_optimum(study)


def _over_the_least(fits: pd.DataFrame, among: pd.Series) -> Any:
    return ratio_of(fits.gamma, fits.gamma.where(among).groupby(fits["_part"]).transform("min"))


def _from_the_best(study: Study, figures: list[Summary]) -> Generator[Any, None, list[Cell]]:
    others = [label for label, each in study.methods.items() if not each.from_a_paper]
    others *= len(others) < len(study.methods)
    best, fits = _over_the_least(study.fits, ~study.fits.method.isin(others)), study.fits
    study.fits = fits.assign(
        **{"R^best": best}, above=100 * (best - 1), proved=fits.status == "optimal"
    )
    provers = [label for label, each in study.methods.items() if each.proves]
    cells = study.summarise([*figures, *COUNTS])
    cells += study.summarise([Summary("optima", "proved", SUM, 0, "high")], methods=provers)
    cells += study.summarise(TIMES)
    yield from (study.panel(data, (c for c in cells if c.data == data)) for data in study.groups)
    yield from [f"The best γ leaves out {', '.join(map(study.shown, others))}."] * bool(others)
    yield from left_out(
        study, "R^best", "left out for {} where only one of its γ and the best is zero"
    )
    return cells


def _paired(study: Study, cells: list[Cell]) -> Iterator[Cell]:
    """Over the collections, how often the second of a pair beats the first, as printed."""
    means = {(c.data, c.method): c.estimate.value for c in cells if c.figure == "geo(R^best)"}
    rows = {f"{study.shown(b)} against {study.shown(a)}": [(a, b)] for a, b in study.plan.pairs}
    for row, pairs in (rows | {"all pairs": study.plan.pairs}).items():
        figures = (
            [means[data, label] for label in pair] for pair in pairs for data in study.groups
        )
        signs = np.sign(
            [round(first, 2) - round(second, 2) for first, second in figures if first and second]
        )
        counts = (len(signs), *(int((signs == sign).sum()) for sign in (1, 0, -1)))
        for name, count in zip(("comparisons", "better", "the same", "worse"), counts, strict=True):
            yield Cell(Summary(name, digits=0), Estimate(count, len(signs)), method=row)


def _from_the_optimum(study: Study) -> Iterator[Any]:
    """For the datasets on which exact-lqs has proved the least γ."""
    is_optimum = (study.fits["_name"] == "exact-lqs") & study.fits.proved
    ratios = pd.Series(_over_the_least(study.fits, is_optimum), study.fits.index)
    fits = study.fits.assign(over_optimum=ratios, near=flag(ratios <= 1.001, ratios))
    others = [label for label, each in study.methods.items() if not each.searches]
    for data in fits["data"][is_optimum].unique() if others else ():
        cells = study.summarise(_OF_OPTIMA, [], fits, fits["data"] == data, others, data)
        yield study.panel(f"{data}, from the proved optimum", cells)


def early_stop(study: Study) -> Iterator[Any]:
    """γ at a sixtieth of the time limit, over γ at the end."""
    limits = {(g.label, m.label): m.time_limit for g in study.plan.groups for m in g.methods}
    own = study.fits[["data", "method", "_details", "gamma"]].itertuples(index=False, name=None)
    ratios = pd.Series(
        [early_ratio(d and d.trace, limits[e, m], gamma) for e, m, d, gamma in own],
        study.fits.index,
        float,
    )
    fits = study.fits.assign(early=ratios, close=flag(ratios <= 1.01, ratios))
    figures = [geometric("ratio", "early")[0], Summary("ratios ≤ 1.01", "close", TOTAL, 0)]
    figures += [Summary("compared", "early", COUNT, 0), RUN]
    solvers = [label for label, each in study.methods.items() if each.uses_solver]
    cells = study.summarise(figures, fits=fits, methods=solvers)
    yield from (study.panel(data, (c for c in cells if c.data == data)) for data in study.groups)


def early_ratio(trace: Any, time_limit: float, gamma: float) -> float | None:
    """None where there was no incumbent yet, or γ became zero only later."""
    values = [(seconds, value) for seconds, value, *_ in trace or () if value is not None]
    if not (early := [value for seconds, value in values if seconds <= EARLY_SHARE * time_limit]):
        return None
    return 1.0 if early[-1] == values[-1][1] else early[-1] / values[-1][1] if gamma else None
