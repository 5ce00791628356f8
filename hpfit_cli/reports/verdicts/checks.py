"""A check, and the rules by which checks make a verdict."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import FEWEST_DATASETS, LEVEL, Estimate, Interval
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.numbers import between, number
from hpfit_cli.reports.verdicts.published import allowance, half_digit

Verdict = Literal[
    "reproduced",
    "differs",
    "holds in less time",
    "fails in less time",
    "undecided",
    "not comparable",
]
Side = Literal["under", "over"]
ABSENT = "not in this store"


class Check(NamedTuple):
    """`holds` is None if the evidence cannot tell. `margin` is how clearly, from −1 to 1.

    A check on random data can be made `again` at another level. One that was made `within` a
    shorter time limit than the paper's says nothing of the paper's own.
    """

    text: str
    holds: bool | None
    margin: float = math.inf
    again: Callable[[float], "Check"] | None = None
    within: float | None = None

    @property
    def figure(self) -> str:
        """Its text without the limit, for where nothing is claimed."""
        return self.text.partition("; claimed")[0]

    def changed(self, change: Callable[["Check"], "Check"]) -> "Check":
        """At every level."""
        own = self.again
        return change(self)._replace(again=own and (lambda level: own(level).changed(change)))

    def left_open(self, why: str, is_so: bool = True) -> "Check":
        is_so = is_so and ABSENT not in self.text
        return Check(f"{self.text}; but {why}", None, self.margin) if is_so else self


def together(checks: Sequence[Check]) -> list[Check]:
    """The checks of one claim, weakest first. Among many, some would fail by chance."""
    level = 1 - (1 - LEVEL) / max(sum(bool(check.again) for check in checks), 1)
    judged = (c.again(level) if c.again and c.holds is False else c for c in checks)
    return sorted(judged, key=lambda check: ([False, None, True].index(check.holds), check.margin))


def verdict_of(checks: Sequence[Check]) -> Verdict:
    if failed := [check for check in checks if check.holds is False]:
        return "fails in less time" if all(check.within for check in failed) else "differs"
    if not checks or not all(check.holds for check in checks):
        return "undecided"
    return "holds in less time" if any(check.within for check in checks) else "reproduced"


def bounded(text: str, ends: Interval | None, side: Side, limit: float) -> Check:
    """That a figure, known to lie between these ends, is on one side of a limit."""
    text = f"{text}; claimed {side} {limit:.4g}"
    if ends is None:
        return Check(text, None)
    worst, best = ends[::-1] if side == "under" else ends
    sign = -1 if side == "under" else 1
    holds = True if sign * (worst - limit) > 0 else None if sign * (best - limit) > 0 else False
    nearest = worst if holds is not False else best
    if math.isinf(nearest):
        return Check(text, holds, sign)
    return Check(text, holds, sign * (nearest - limit) / (abs(nearest) + abs(limit) or 1))


def compared(what: str, estimate: Estimate, side: Side, limit: float, exact: bool = False) -> Check:
    """An `exact` figure has no sampling error."""
    text, value = f"{what} is {shown(estimate, exact)}", estimate.value
    if value is None or exact or not _has_interval(estimate):
        return bounded(text, (value, value) if exact and value is not None else None, side, limit)

    def at(level: float) -> Check:
        check = bounded(text, ends := estimate.spread.at(level), side, limit)
        if check.holds is not None or not ends or value == limit:
            return check
        # Errors fall as the root of the draws.
        factor = ((ends[limit > value] - value) / (limit - value)) ** 2
        draws = float(f"{factor * estimate.datasets + 1:.2g}")
        hope = f"; if it stays so, about {draws:,.0f} datasets would settle that"
        return check._replace(text=check.text + hope * (estimate.datasets < draws < 1e9))

    return at(LEVEL)._replace(again=at)


def near(
    study: Study, what: str, cell: Cell, printed: Decimal, exact: bool = False, tolerance: float = 0
) -> Check:
    """That a cell has the printed figure, to within its error."""
    value = cell.estimate.value
    text = f"{what} is {shown(cell.estimate, exact)}; published {printed}"
    if value is None or not (exact or _has_interval(cell.estimate)):
        return Check(text, None)

    def at(level: float) -> Check:
        gap = abs(value - float(printed))
        room = half_digit(printed) if exact else allowance(study, cell, printed, level)
        room += tolerance
        return Check(text, gap <= room, 1 - 2 * gap / (room + gap))

    return at(LEVEL)._replace(again=None if exact else at)


def if_long(
    study: Study, checks: Iterable[Check], settled: str | None, overnight: bool = True
) -> list[Check]:
    """For what rests on a paper's time limit. If `overnight`, that profile decides it for its own.

    `settled` is "holds" or "fails": an outcome that more time could not change.
    """
    final, profile = {"holds": [True], "fails": [False], None: []}[settled], study.plan.profile
    limits = ((m.uses_solver, m.time_limit) for g in study.plan.groups for m in g.methods)
    _, limit = max(limits, default=(False, None))

    def limited(check: Check) -> Check:
        if profile == "paper" or check.holds in final:
            return check
        if overnight and profile == "overnight":
            return check.changed(lambda each: each._replace(within=limit))
        return check.left_open("our time limit is far below the paper's")

    return [*map(limited, checks)]


def if_whole(study: Study, check: Check, data: str, methods: Sequence[str]) -> Check:
    """For a figure of the authors' very datasets, which a part or other draws need not have."""
    are_theirs = study.is_real(data) or study.groups[data].authors_draws
    fits = study.fits[(study.fits["data"] == data) & study.fits.method.isin(methods)]
    is_whole = (~fits["_failed"]).sum() == len(methods) * study.groups[data].available
    lack = "this run lacks some of the authors' datasets"
    return check.left_open(lack, not (are_theirs and is_whole))


def _has_interval(estimate: Estimate) -> bool:
    return estimate.datasets >= FEWEST_DATASETS and estimate.interval is not None


def shown(estimate: Estimate, exact: bool = False) -> str:
    if estimate.value is None or exact:
        lacking = "undefined" if estimate.datasets else ABSENT
        return lacking if estimate.value is None else f"{estimate.value:.4g}"
    value, count = number(estimate.value), f"{estimate.datasets:,} datasets"
    if estimate.interval is None or not _has_interval(estimate):
        return f"{value} (no interval from {count})"
    return f"{value} ({between(estimate.interval)}, {count})"
