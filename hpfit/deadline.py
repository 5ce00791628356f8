"""The clock that methods consult between steps."""

import math
import time


class Deadline:
    """A moment `seconds` from now, or never."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self.cut_short = False

    def reached(self) -> bool:
        """Whether to stop. Ask only when there is work left: a yes marks the fit as cut short."""
        self.cut_short = time.monotonic() >= self._end
        return self.cut_short
