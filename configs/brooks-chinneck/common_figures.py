"""The figures that several of the paper's tables have."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hpfit.core.wording import counted
from hpfit_cli.reports.cells.estimates import COUNT, PLAIN_SD, SUM, Statistic, exact, proportion
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.notes import by_method

TIMES = [
    Summary("time (s)", "seconds", digits="significant", best="low", is_cost=True),
    Summary("sd (s)", "seconds", PLAIN_SD, "significant", is_cost=True, is_aside=True),
]
RUN = Summary("run", "_failed", COUNT, 0)
COUNTS = [RUN, Summary("successes", "_failed", exact(lambda own, axis: (1 - own).sum(axis), 0), 0)]
# How many datasets have a 1, with the interval of that share.
TOTAL = Statistic(SUM.reduce, lambda own, strata: proportion(len(own))(own, strata).spread)


def geometric(name: str, column: str) -> list[Summary]:
    mean = Summary(f"geo({name})", column, digits=2, best="low", ratio=True)
    return [mean, Summary("gsd", column, PLAIN_SD, 2, ratio=True, is_aside=True)]


def flag(is_so: Any, of: Any) -> pd.Series:
    """1 or 0, and no value where `of` has none."""
    return pd.Series(is_so, dtype=float).where(pd.notna(of))


def short_names(study: Study) -> pd.Series:
    """Each dataset's, without its entry's. They are numbered where they repeat."""
    names: dict[int, str] = {}
    for label, own in study.datasets.groupby("data", observed=True):
        short = [name.removeprefix(f"{label}_") for name in own.dataset]
        numbered = (f"{name} ({number})" for number, name in enumerate(short, 1))
        names |= zip(own.index, numbered if len({*short}) < len(short) else short, strict=True)
    return pd.Series(names, dtype=pd.CategoricalDtype([*dict.fromkeys(names.values())]))


def left_out(study: Study, column: str, wording: str) -> list[str]:
    """Notes on the fits that have no value in a column."""
    lacking = study.fits.index[study.fits[column].isna() & ~study.fits["_failed"]]

    def parts(_: str, __: Any, fits: pd.DataFrame) -> Iterator[str]:
        if count := fits.index.isin(lacking).sum():
            yield wording.format(counted(count, "dataset"))

    return by_method(study, parts)
