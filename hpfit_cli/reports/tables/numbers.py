"""A figure as text."""

import math
from typing import Literal

# A number of decimals; "significant" for three significant digits, "precise" for four, or "p".
Digits = int | Literal["significant", "precise", "p"]
MISSING = "–"


def number(value: float | None, digits: Digits = "significant") -> str:
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if digits == "p":
        return f"{value:.3f}" if value >= 0.001 else "<0.001"
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    if magnitude > 11 or (isinstance(digits, str) and magnitude <= -7):
        return f"{value:.2e}"
    if isinstance(digits, int):
        return f"{value:,.{digits}f}"
    return f"{value:,.{max(0, 2 + (digits == 'precise' and magnitude >= 0) - magnitude)}f}"


def between(ends: tuple[float, float], digits: Digits = "significant") -> str:
    return (" to " if min(ends) < 0 else "–").join(number(end, digits) for end in ends)
