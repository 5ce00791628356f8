"""The clock that methods consult between steps."""

import math
import time

from hpfit.result import Status


class Deadline:
    """A moment `seconds` from now, or never. `whole` is the deadline that it is a part of."""

    def __init__(self, seconds: float | None = None, whole: "Deadline | None" = None) -> None:
        self._began = time.monotonic()
        self._seconds = math.inf if seconds is None else seconds
        self._whole = whole
        self.cut_short = self.interrupted = False

    def interrupt(self) -> None:
        """The user pressed Ctrl-C: the time is up."""
        self._seconds, self.cut_short, self.interrupted = 0.0, True, True
        if self._whole is not None:
            self._whole.interrupt()

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def remaining(self) -> float:
        return max(self._seconds - self.elapsed(), 0.0)

    def reached(self) -> bool:
        """Whether to stop. Ask only when there is work left: a yes marks the fit as cut short."""
        over = self.elapsed() >= self._seconds
        self.cut_short |= over
        return over

    def status(self, optimal: bool) -> Status:
        return "optimal" if optimal else "time_limit" if self.cut_short else "heuristic"
