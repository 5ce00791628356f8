"""A cell is a method at a point of the grid. The table of cells has a line for each figure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from hpfit.core.arrays import Mask
from hpfit_cli.reports.cells.estimates import Estimate, Interval
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.tables.numbers import number

# Giving up on a smaller share of the datasets than this leaves a method a rival.
FEW_FAILURES = 0.01


@dataclass(eq=False, slots=True)
class Cell:
    """Attributes:
    setting: The parameters that tell it from the other cells of its data. Empty if it pools them.
    gaps: The datasets that it fitted and has no value on, where another method has one.
    rests_on: The methods whose fits it is made of, if it is of no one method.
    published: The paper's figure. If `is_unlike`, it rests on far more than ours, and is hidden.
    seeds: The least and the greatest value over a random method's seeds.
    """

    summary: Summary
    estimate: Estimate
    data: str = ""
    method: str = ""
    setting: Mapping[str, Any] = field(default_factory=dict)
    failures: int = 0
    is_best: bool = False
    gaps: int = 0
    rests_on: Sequence[str] = ()
    published: Decimal | None = None
    is_unlike: bool = False
    seeds: Interval | None = None

    @property
    def figure(self) -> str:
        return self.summary.name

    @property
    def beside(self) -> Decimal | None:
        return None if self.is_unlike else self.published


def cells_of(
    summary: Summary, outcomes: Outcomes, data: str, setting: Mapping[str, Any]
) -> Iterator[Cell]:
    found = {at: summary.estimate(outcomes, at) for at in range(len(outcomes.methods))}
    lost = summary.lost(outcomes)
    best = _best(summary, outcomes, found, lost) if summary.has_best else ()
    for at, label in enumerate(outcomes.methods):
        failures, gaps = (int(own[at].sum()) for own in (outcomes.failed, lost & ~outcomes.failed))
        yield Cell(summary, found[at], data, label, setting, failures, at in best, gaps)


def on_common_datasets(
    summary: Summary, outcomes: Outcomes, found: Mapping[int, Estimate]
) -> dict[int, Estimate]:
    """The estimates of the methods that have one, on the datasets that all of those have."""
    known = {at: summary.known(outcomes, at) for at, e in found.items() if e.value is not None}
    common = np.all([*known.values()], axis=0)
    return {
        at: found[at] if (own == common).all() else summary.estimate(outcomes, at, common)
        for at, own in known.items()
    }


def _best(summary: Summary, own: Outcomes, found: Mapping[int, Estimate], lost: Mask) -> list[int]:
    """Those that show the best figure on their common datasets, unless another lost fewer.

    One that lost many more has no say, since it would choose the datasets that decide.
    """
    places = [at for at, each in found.items() if each.value is not None]
    offered = own.run[places].all(axis=0)
    losses = {at: lost[at, offered].sum() for at in places}
    fewest = min(losses.values(), default=0)
    rivals = {at: found[at] for at in places if losses[at] <= fewest + FEW_FAILURES * offered.sum()}
    values = {at: each.value for at, each in on_common_datasets(summary, own, rivals).items()}
    if not (finite := [each for each in values.values() if each is not None and np.isfinite(each)]):
        return []
    lead = number(min(finite, key=summary.badness), summary.digits)
    shown = {at: number(value, summary.digits) for at, value in values.items()}
    best = [at for at in values if shown[at] == lead and losses[at] == fewest]
    return best if len(best) < len(places) else []
