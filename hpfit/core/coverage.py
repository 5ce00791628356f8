"""How many rows a trimmed criterion covers."""

from typing import TypeGuard

from hpfit.errors import InputError


def row_count(coverage: float, rows: int) -> int:
    """A count, or a fraction of the rows rounded down."""
    # The nudge makes 0.29 of 100 rows 29, though 0.29 * 100 is just short of it.
    count = int(coverage if isinstance(coverage, int) else coverage * rows + 1e-9)
    if not 1 <= count <= rows:
        raise InputError(f"coverage={coverage} covers {count} rows, of {rows}.")
    return count


def is_minority(covered: int | None, rows: int) -> TypeGuard[int]:
    """Whether the median error may be an outlier's, so that no rule can rest on it."""
    return covered is not None and covered < rows // 2
