"""The errors that hpfit raises."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause."""


class ShapeError(InputError):
    """The data have too few rows or columns for this method."""


class NoDataError(InputError, AttributeError):
    """A Fit holds no data to answer from. As an AttributeError it lets `hasattr` say no."""


class NoFitError(RuntimeError):
    """A solver stopped, at its time limit or by a fault, before it had any hyperplane."""


class LicenceError(RuntimeError):
    """A solver may not take this model."""

    size_limited = False


class SizeLimitError(LicenceError):
    size_limited = True


class BusySeatError(LicenceError):
    """The licence is good, but all of its seats are taken."""


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or all of them when none is near."""
    by_folded = {choice.casefold(): choice for choice in valid}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values())}." if by_folded else ""
