"""The rules by which a row may use the truth, and above all the two for picking a response.

A method for regressions makes a general fit by trying each column as the response. Both rules
pick among the same regressions, so they share one stored fit. Its fields are those of the first
rule's pick. If the second picks otherwise, that hyperplane is in the fit's `scores`.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

TruthUse = Literal[
    "pick-response", "pick-response-by-inliers", "cover-inliers", "cover-half-inliers"
]
_BY_TRIMMED_SQUARES: TruthUse = "pick-response"
_BY_INLIERS: TruthUse = "pick-response-by-inliers"
# The key of the second rule's hyperplane.
OTHER_PLANE = "by_inliers"
RULES: dict[TruthUse, str] = {
    _BY_TRIMMED_SQUARES: "In general fits, the response of lowest LTS* is picked for",
    _BY_INLIERS: "The response nearest to the true inliers is picked for",
    "cover-inliers": "The coverage is m_in for",
    "cover-half-inliers": "The coverage is ⌊m_in/2⌋ for",
}


def picks(uses: Iterable[str]) -> int:
    """How many of these pick a response."""
    return len({_BY_TRIMMED_SQUARES, _BY_INLIERS} & {*uses})


def as_fitted(uses: Iterable[TruthUse], regression: bool) -> list[TruthUse]:
    """A regression has no response to pick, so it shares its fit with rows that do not ask."""
    own = (_BY_TRIMMED_SQUARES if use == _BY_INLIERS else use for use in uses)
    return [use for use in own if not (regression and use == _BY_TRIMMED_SQUARES)]


def is_told(uses: Iterable[TruthUse], is_general: bool) -> bool:
    return bool(as_fitted(uses, regression=not is_general))


def takes_other_plane(uses: Iterable[str]) -> bool:
    return _BY_INLIERS in uses


def other_plane(scores: Mapping[str, Any]) -> dict[str, Any]:
    """The parts of a stored fit that the second rule has otherwise, if any."""
    return scores.get(OTHER_PLANE, {})
