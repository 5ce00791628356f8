"""A check, and the rules by which checks make a verdict."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from hpfit_cli.reports.statistics import FEWEST_DATASETS, Estimate
from hpfit_cli.reports.tables.table import Column

Verdict = Literal["reproduced", "differs", "undecided", "not comparable"]
Side = Literal["under", "over"]
ABSENT = "not in this store"

RULES = (
    "A claim is reproduced if all of its checks hold, and differs if any fails. The weakest check "
    "is shown: the one that fails by most, or else is open, or else holds by least.",
    "A check on random data holds or fails only if its whole 95% interval lies on one side, and it "
    f"needs {FEWEST_DATASETS} datasets. A check on real data compares the figure itself, and so "
    "does a count over a whole collection of the authors' own draws.",
    "Two methods are compared on the datasets that both fitted: times and squared errors by the "
    "ratio of their means, and all else by the geometric mean of the ratios.",
    "A figure matches if it rounds to the published one, or if that lies within its interval. On "
    "other draws than the authors', the interval is widened by √2.",
    "What rests on the papers' time limits is open below the paper profile, unless a shorter "
    "search already settles it.",
    "Which of two programs in different languages was faster is not comparable, whatever our "
    "times are. Times are judged only for their growth, or where one solver runs both models.",
    "A finding of ours is something that a paper does not claim. It is no verdict, and is not "
    "counted.",
)


class Check(NamedTuple):
    """`holds` is None if the evidence cannot tell. `margin` is how clearly, from −1 to 1."""

    text: str
    holds: bool | None
    margin: float = math.inf

    @property
    def figure(self) -> str:
        """Its text without the limit, for where nothing is claimed."""
        return self.text.partition("; claimed")[0]

    def left_open(self, why: str) -> "Check":
        return self if ABSENT in self.text else Check(f"{self.text}; but {why}", None, self.margin)


def verdict_of(checks: Sequence[Check]) -> Verdict:
    if any(check.holds is False for check in checks):
        return "differs"
    return "reproduced" if checks and all(check.holds for check in checks) else "undecided"


def weakest_first(checks: Sequence[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: ([False, None, True].index(check.holds), check.margin))


def weakest_of(checks: Sequence[Check]) -> list[Check]:
    """One check that stands for many of a kind."""
    return [
        each._replace(text=f"{each.text} (the weakest of {len(checks)} such points)")
        for each in weakest_first(checks)[:1]
    ]


def bounded(text: str, ends: tuple[float, float] | None, side: Side, limit: float) -> Check:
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


def compared(what: str, estimate: Estimate, side: Side, limit: float, itself: bool) -> Check:
    """With `itself`, the figure has no sampling error."""
    value = estimate.value
    ends = None if value is None else (value, value) if itself else estimate.interval
    return bounded(f"{what} is {shown(estimate, itself)}", ends, side, limit)


def shown(estimate: Estimate, itself: bool = False) -> str:
    if estimate.value is None:
        return ABSENT
    number = Column("", "significant").format
    if itself:
        return f"{estimate.value:.4g}"
    if estimate.interval is None:
        return f"{number(estimate.value)} (too few datasets: {estimate.datasets})"
    low, high = map(number, estimate.interval)
    return f"{number(estimate.value)} ({low}–{high}, {estimate.datasets:,} datasets)"
