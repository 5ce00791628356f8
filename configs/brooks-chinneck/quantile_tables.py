"""Tables that compare each method's γ with the least that any of them found: sections VII, VIII."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd
import search_pairs
from common_figures import COUNTS, RUN, TIMES, TOTAL, flag, geometric, left_out

from hpfit.core.precision import TOLERANCE
from hpfit.core.wording import listed
from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.reports.cells.estimates import COUNT, PERCENT, SUM
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study

# The paper compares one minute with sixty.
EARLY_SHARE = 1 / 60
_OF_OPTIMA = [
    Summary("datasets", "over_optimum", COUNT, 0),
    Summary("geo(γ / optimum)", "over_optimum", digits=3, best="low", ratio=True),
    Summary("within 0.1% (%)", "near", PERCENT, 0, "high"),
]
_OF_DUELS = [
    Summary("datasets", "gamma", COUNT, 0),
    *(Summary(name, name, SUM, 0) for name in ("lower", "the same", "higher")),
    Summary("geo(ratio)", "over_models", digits=3, ratio=True),
]


def quantile(study: Study) -> Iterator[Any]:
    yield from _from_the_best(study, geometric("R^best", "R^best"))
    if study.plan.pairs:
        yield from search_pairs.report(study)
    yield from _from_the_optimum(study)
    yield from _against_the_models(study)


def relative_accuracy(study: Study) -> Iterator[Any]:
    """The same table as Bertsimas and Mazumder (2014) print it, by their equation 5.1."""
    yield from _from_the_best(study, [Summary("above the best (%)", "above", digits=3, best="low")])
    yield from [partial(search_pairs.figures, study)] * bool(study.plan.pairs)
    yield from _from_the_optimum(study)
    yield from _against_the_models(study)


def _least(fits: pd.DataFrame, among: pd.Series) -> pd.Series:
    return fits.gamma.where(among).groupby(fits["_part"]).transform("min")


def _from_the_best(study: Study, figures: list[Summary]) -> Iterator[Any]:
    others = [label for label, each in study.methods.items() if not each.from_a_paper]
    others *= len(others) < len(study.methods)
    least, fits = _least(study.fits, ~study.fits.method.isin(others)), study.fits
    best = ratio_of(fits.gamma, least)
    study.fits = fits.assign(
        **{"R^best": best}, least=least, above=100 * (best - 1), proved=fits.status == "optimal"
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


def _from_the_optimum(study: Study) -> Iterator[Any]:
    """For the datasets on which exact-lqs has proved the least γ."""
    is_optimum = (study.fits["_name"] == "exact-lqs") & study.fits.proved
    ratios = pd.Series(ratio_of(study.fits.gamma, _least(study.fits, is_optimum)), study.fits.index)
    fits = study.fits.assign(over_optimum=ratios, near=flag(ratios <= 1.001, ratios))
    others = [label for label, each in study.methods.items() if not each.searches]
    for data in fits["data"][is_optimum].unique() if others else ():
        cells = study.summarise(_OF_OPTIMA, [], fits, fits["data"] == data, others, data)
        yield study.panel(f"{data}, from the proved optimum", cells)


def _against_the_models(study: Study) -> Iterator[Any]:
    """The γ of hpfit's own searches, over the least that any mixed-integer model found."""
    fits, methods = study.fits, study.methods.items()
    least = _least(fits, fits.method.isin([label for label, each in methods if each.uses_solver]))
    ours = [label for label, each in methods if each.searches]
    if not ours or least.isna().all():
        return
    gamma = fits.gamma.where(least.notna())
    # Two values that are as close as a proof can tell are the same.
    lower, higher = gamma < least * (1 - TOLERANCE), gamma > least * (1 + TOLERANCE)
    sides = {"lower": lower, "the same": ~lower & ~higher, "higher": higher}
    fits = fits.assign(gamma=gamma, over_models=ratio_of(gamma, least))
    fits = fits.assign(**{name: flag(each, gamma) for name, each in sides.items()})
    cells = study.summarise(_OF_DUELS, [], fits, methods=ours, against="the models")
    yield study.panel("against the least γ of the mixed-integer models", cells)
    for label in ours:
        lost = fits[higher & (fits.method == label)]
        if names := [f"{fit.dataset} ({fit.over_models:.4g})" for fit in lost.itertuples()]:
            yield f"{study.shown(label)} ends above a model's γ on {listed(names, 12)}."


def early_stop(study: Study) -> Iterator[Any]:
    """γ at a sixtieth of the time limit, over γ at the end."""
    limits = {(g.label, m.label): m.time_limit for g in study.plan.groups for m in g.methods}
    own = study.fits[["data", "method", "_details", "seconds", "gamma"]].itertuples(False, None)
    early = [search_pairs.gamma_at(EARLY_SHARE * limits[e, m], *fit) for e, m, *fit in own]
    ratios = pd.Series(ratio_of(early, study.fits.gamma), study.fits.index)
    fits = study.fits.assign(early=ratios, close=flag(ratios <= 1.01, ratios))
    figures = [geometric("ratio", "early")[0], Summary("ratios ≤ 1.01", "close", TOTAL, 0)]
    figures += [Summary("compared", "early", COUNT, 0), RUN]
    solvers = [label for label, each in study.methods.items() if each.uses_solver]
    cells = study.summarise(figures, fits=fits, methods=solvers)
    yield from (study.panel(data, (c for c in cells if c.data == data)) for data in study.groups)
