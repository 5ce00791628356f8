"""The checks of claims.yaml that a line cannot state."""

import math
from collections.abc import Iterator
from typing import Any

from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.verdicts.checks import (
    ABSENT,
    Check,
    bounded,
    compared,
    if_long,
    shown,
)


def worse_with_ten(study: Study) -> Check:
    method, figure = "Algorithm 2 (LAD)", study.summaries["above the best (%)"]
    few, many = (
        study.estimate([figure], [], among=study.fits["data"].isin(data), methods=[method])[
            0
        ].estimate
        for data in (["Ex-1", "Ex-3"], ["Ex-2", "Ex-4"])
    )
    text = f"{method}, in % above the best, is {shown(many)} with ten predictors and {shown(few)} "
    text += "with five, so their difference is"
    if not (few.interval and many.interval) or few.value is None or many.value is None:
        return Check(f"{text} unknown", None)
    # The samples are independent, so their errors add in squares.
    gap = many.value - few.value
    low = gap - math.hypot(many.value - many.interval[0], few.interval[1] - few.value)
    high = gap + math.hypot(many.interval[1] - many.value, few.value - few.interval[0])
    return bounded(f"{text} {low:.3g} to {high:.3g}", (low, high), "over", 0)


def _firsts(study: Study, data: str, *methods: str) -> list[Any]:
    fits = study.fits[(study.fits["data"] == data) & ~study.fits["_failed"]]
    return [fit for each in methods for fit in fits[fits.method == each][:1].itertuples()]


def _proves_sooner(study: Study, data: str, method: str, other: str) -> Check:
    """A search that was stopped would have needed at least its time."""
    what = f"{data}: the time to a proof of '{method}' over '{other}' is"
    if len(fits := _firsts(study, data, method, other)) < 2:
        return Check(f"{what} {ABSENT}", None)
    ratio, proved = fits[0].seconds / fits[1].seconds, [fit.status == "optimal" for fit in fits]
    told = f"{'' if all(proved) else 'at most ' if proved[0] else 'at least '}{ratio:.3g}"
    text = f"{what} {told if any(proved) else 'unknown, since neither finished'}"
    return bounded(text, (ratio * proved[1], ratio if proved[0] else math.inf), "under", 1)


def warm_start_is_sooner(study: Study) -> list[Check]:
    return [
        _proves_sooner(study, data, "from Algorithm 3", "from least squares")
        for data in study.groups
    ]


def tighter_in_a_box(study: Study) -> Check:
    [data] = study.groups
    fits = _firsts(study, data, "M = 3", "M = 40")
    if len(fits) < 2 or any(fit.status == "optimal" for fit in fits):
        return _proves_sooner(study, data, "M = 3", "M = 40")
    small, large = (max(0, fit.lower_bound) for fit in fits)
    text = f"with a bound of {large:.3g} for M = 40, that for M = 3 is {small:.3g}"
    return bounded(text, (small, small) if small or large else None, "over", large)


def _lower_gamma(study: Study, data: str, method: str, other: str, exact: bool = False) -> Check:
    outcomes = Outcomes(study.fits, study.fits["data"] == data, [method, other])
    ratio = study.measure("gamma").over(outcomes, 0, 1)
    return compared(f"{data}: gamma of {method} over {other}", ratio, "under", 1, exact)


def large_scale(study: Study) -> list[Check]:
    """A search never ends above its start, so a start that beats LQS settles the claim."""
    if (start := _lower_gamma(study, "Ex-7", "Algorithm 3", "LQS")).holds:
        return [start._replace(text=f"{start.text}, and MIO starts from that fit")]
    return if_long(study, [_lower_gamma(study, "Ex-7", "MIO (warm)", "LQS")], "holds")


def improves_on_nox(study: Study) -> Iterator[Check]:
    stopped = study.fits[(study.fits.method == "Algorithm 3") & (study.fits.status == "time_limit")]
    for data in study.groups:
        is_one_draw = study.counts[data, "MIO (warm)"] == 1  # As in the paper.
        check = _lower_gamma(study, data, "MIO (warm)", "Algorithm 3", is_one_draw)
        if data in {*stopped["data"]}:
            check = check.left_open("the time limit stopped Algorithm 3")
        yield from if_long(study, [check], "holds")
