"""The checks of claims.yaml that a line cannot state."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from accuracy_tables import RATIOS, excesses
from search_pairs import Searches
from time_trends import EXPONENT

from hpfit.core.arrays import Floats
from hpfit_cli.reports.cells.estimates import GREATEST, SUM
from hpfit_cli.reports.cells.outcomes import TIE, Outcomes
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.verdicts.checks import Check, bounded, compared, if_whole, near, shown

_OLIVES = ("mbareg", "bb", "hbreg")
_CONTEST = ["CBreg", "Alg3-BM", *_OLIVES, "OLS", "LTS", "LQS"]
# In percent, by collection.
_MARGINS, _GROSS = {"rvd-like": 1.5}, 10
# Where one run has no exception, the next may be expected to have up to three (the rule of three).
_EXCEPTIONS = 3
_WHERE_ALL_FIT = {"unclustered": Decimal("1.07"), "clustered": Decimal("1.11")}


def near_the_lowest(study: Study) -> Iterator[Check]:
    """That CBreg is within a margin of the lowest LTS* on every dataset.

    The rivals draw random subsets, so the paper's "every" and "never" are those of one run. A
    gross excess cannot be put down to chance.
    """
    [data], fits = study.groups, excesses(study.fits, _CONTEST)
    percent, margin = 100 * (fits.excess - TIE).clip(0), _MARGINS.get(data, 0)
    fits = fits.assign(percent=percent, misses=percent > margin)
    figures = [Summary("", "misses", SUM), Summary("", "percent", GREATEST)]
    misses, most = study.estimate(figures, fits=fits, methods=["CBreg"])
    what = f"the count of datasets with CBreg over {margin:g}% above the lowest LTS*"
    for check in (
        compared(what, misses.estimate, "under", _EXCEPTIONS + 1, exact=True),
        compared("CBreg's greatest excess, in %,", most.estimate, "under", _GROSS, exact=True),
    ):
        yield if_whole(study, check, data, _CONTEST)


def where_all_fit(study: Study) -> Check:
    [data], outcomes = study.groups, Outcomes(study.fits)
    rivals = [outcomes.methods.index(f"{label} (authors' rule)") for label in _OLIVES]
    units = np.unique(outcomes.column("_unit"))[
        (outcomes.run & ~outcomes.failed)[rivals].all(axis=0)
    ]
    [cell] = study.estimate(RATIOS[:1], among=study.fits["_unit"].isin(units), methods=["CBgen"])
    what = "geo(R) of CBgen where mbareg, bb and hbreg all fit"
    return near(study, what, cell, _WHERE_ALL_FIT[data])


def growth(study: Study) -> Iterator[Check]:
    """A machine's caches and load move the power, and resampling its datasets cannot show that."""
    for power in (c.estimate for c in study.cells if (c.summary, c.method) == (EXPONENT, "CBgen")):
        ends = power.interval and (power.interval[0] - 0.1, power.interval[1] + 0.1)
        text = f"on the larger half, the power of m × n in CBgen's time is {shown(power)}"
        yield bounded(text, ends, "under", 1.25)


def more_proofs(study: Study) -> Iterator[Check]:
    """Both models prove all of these sizes in the end, so proofs are counted at earlier times.

    Any one limit separates the models on only the few datasets that end near it.
    """
    fits = study.fits[study.fits.method.str.contains("MIO-") & ~study.fits["_failed"]]
    limits_met = fits.seconds.rank(method="max", ascending=False) / len(fits)
    models = fits.method.str[-6:].astype("category").cat.set_categories(["MIO-CB", "MIO-BM"])
    outcomes = Outcomes(fits.assign(method=models, in_time=100 * fits.proved * limits_met))
    lead = "MIO-CB's lead in the share proved, in points and averaged over limits,"
    yield compared(lead, Summary("", "in_time").against(outcomes, 0, 1).effect, "over", 0)
    times = Summary("", "seconds").over(outcomes, 0, 1)
    yield compared("time of MIO-CB over MIO-BM", times, "under", 1)


def best_search(study: Study) -> Iterator[Check]:
    """On a whole collection the figure has no sampling error."""
    searches = Searches(study)
    is_started = np.array([label.endswith("/MIO-CB") for label in searches.labels])

    def gap(means: Floats) -> Floats:
        means = means.round(2)
        return means[is_started].min(axis=0) - means[~is_started].min(axis=0)

    for data in (data for data in study.groups if data != "olive"):
        what = f"{data}: the best geo(R^best) of MIO-CB from a heuristic, less that of the rest,"
        is_whole = study.share_run(data, searches.labels) >= 1
        yield compared(what, searches.of_collection(data, gap), "under", 0.005, is_whole)
