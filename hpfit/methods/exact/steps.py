"""How several ways to a bound share the time. Each is an iterator of short steps."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from hpfit.core.arrays import Floats, Indices
from hpfit.core.deadline import Deadline
from hpfit.core.threads import Mapper

# Shares of the work, beside 1 for the search of the whole.
URGENT, SIDELINE = 20.0, 0.2


class Context(NamedTuple):
    """All in standard units. `residuals` and `bound` are those of the incumbent when asked."""

    table: Floats
    residuals: Callable[[], Floats]
    bound: Callable[[], float]
    mapper: Mapper
    deadline: Deadline


class Step(NamedTuple):
    """`work` counts values updated, so that threads change nothing. `rows` may be a better fit."""

    work: int
    nodes: int
    bound: float
    weight: float
    rows: Indices | None = None


def interleaved(
    whole: Iterator[Step], others: Iterable[Iterator[Step]], lead: int
) -> Iterator[Step]:
    """Until `whole` ends, which first gets `lead` work to itself."""
    clocks = {whole: 0.0} | dict.fromkeys(others, float(lead))
    while whole in clocks:
        furthest_behind = min(clocks, key=clocks.__getitem__)
        if (step := next(furthest_behind, None)) is None:
            del clocks[furthest_behind]
        else:
            clocks[furthest_behind] += step.work / step.weight
            yield step
