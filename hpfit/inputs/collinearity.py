"""Finding the columns that earlier ones determine, and saying so by name."""

from collections.abc import Sequence

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.design import are_plainly_independent, independent_columns, standardised

SPARE_ROWS = 50
MOST_NAMED = 8


def dependencies(columns: Floats, intercept: bool) -> dict[int, list[int]]:
    """For each column that the intercept and earlier columns determine, those that it needs."""
    rows, width = columns.shape
    # A few rows nearly always show that there is none.
    step = max(rows // (2 * width + SPARE_ROWS), 1)
    if are_plainly_independent(columns[::step], intercept):
        return {}
    for some in (columns[::step], columns)[step == 1 :]:
        table = standardised(some, intercept)[0]
        kept = independent_columns(table)
        if len(kept) == table.shape[1]:
            return {}
    dependent = np.setdiff1d(np.arange(table.shape[1]), kept)
    table /= np.maximum(np.abs(table).max(axis=1, keepdims=True), 1.0)
    table /= np.maximum(np.linalg.norm(table, axis=0), 1e-300)
    weights = np.abs(np.linalg.lstsq(table[:, kept], table[:, dependent], rcond=None)[0])
    return {
        int(column) - intercept: [int(k) - intercept for k in kept[shares > 1e-7] if k >= intercept]
        for column, shares in zip(dependent, weights.T, strict=True)
    }


def described(found: dict[int, list[int]], names: Sequence[str]) -> str:
    def relation(column: int, others: list[int]) -> str:
        if not others:
            return f"{names[column]} is constant"
        partners = ", ".join(names[other] for other in others[:MOST_NAMED])
        verb = "repeats" if len(others) == 1 else "is a linear combination of"
        scaled = " (up to scale and shift)" if len(others) == 1 else ""
        return f"{names[column]} {verb} {partners}{', ...' * (len(others) > MOST_NAMED)}{scaled}"

    shown = [relation(*item) for item in list(found.items())[:MOST_NAMED]]
    more = f"; and {len(found) - MOST_NAMED} more" if len(found) > MOST_NAMED else ""
    return "; ".join(shown) + more


def general_warning(columns: Floats, names: Sequence[str], intercept: bool) -> str | None:
    """What a user should know of exact relations among a general fit's columns."""
    found = dependencies(columns, intercept)
    if len(found) > 1:
        return (
            f"{described(found, names)}. So the rows lie on many hyperplanes, and the data do not "
            "say which is meant."
        )
    if any(len(others) < columns.shape[1] - 1 for others in found.values()):
        return f"{described(found, names)}. That relation is itself a hyperplane through every row."
    return None
