"""The values of a fit that are compared, and when two of them are the same."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord

Values = dict[str, Any]
# Far below what a table prints, and far above what rounding does to a stable fit.
TOLERANCE = 1e-6
# Beside the largest number of a list, so much is rounding.
_NEGLIGIBLE = 1e-12
# A few tries understate how far rounding can move a value.
_SCATTER_MARGIN = 4
_MEASURES = ("rows", "columns", "inliers", "bnd1", "bnd2")


def fit_values(fit: FitRecord, scores: Mapping[str, Any]) -> Values:
    """An archive has no coefficients, but its scores are functions of them."""
    if fit.outcome != "fitted":
        return {"outcome": fit.outcome}
    plane = (
        {"coefficients": [fit.intercept, *fit.coef], "outliers": fit.outliers} if fit.coef else {}
    )
    return {"outcome": fit.outcome, **scores, "objective": fit.objective, **plane}


def data_values(dataset: DatasetRecord) -> Values:
    """They stay the same if rounding turns a dataset within its plane."""
    measures = {name: getattr(dataset, name) for name in _MEASURES}
    for name in ("bnd1", "bnd2"):
        measures[name] = measures[name] and measures[name] * (measures[name] > dataset.zero)
    return measures | dataset.facts


def differing(then: Values, now: Values) -> list[str]:
    return [name for name in then if name in now and unequal(then[name], now[name])]


def unequal(then: Any, now: Any) -> tuple[Any, Any] | None:
    """The first parts of two values that are not the same, if any."""
    first, second = [*_parts(then)], [*_parts(now)]
    if len(first) != len(second):
        return then, now
    floor = _NEGLIGIBLE * max((abs(each) for each in first if _is_finite(each)), default=0)
    for a, b in zip(first, second, strict=True):
        if _is_finite(a) and _is_finite(b):
            if not math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=floor):
                return a, b
        elif str(a) != str(b):
            return a, b
    return None


def is_within_scatter(then: Any, now: Any, others: Sequence[Any]) -> bool:
    """Whether `others` stray about as far from `now` as `then` does."""
    scatter = max(_distance(now, each) for each in others)
    return _distance(now, then) <= _SCATTER_MARGIN * scatter


def _distance(one: Any, other: Any) -> float:
    first, second = [*_parts(one)], [*_parts(other)]
    if len(first) != len(second):
        return math.inf
    gaps = (
        abs(a - b) if _is_finite(a) and _is_finite(b) else math.inf
        for a, b in zip(first, second, strict=True)
        if str(a) != str(b)
    )
    return max(gaps, default=0.0)


def _is_finite(value: Any) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _parts(value: Any) -> Iterator[Any]:
    if isinstance(value, dict):
        value = [value[key] for key in sorted(value)]
    if isinstance(value, list):
        for each in value:
            yield from _parts(each)
    else:
        yield value
