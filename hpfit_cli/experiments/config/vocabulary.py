"""The names and small values that a config gives, and that a stored plan repeats."""

from typing import Literal

from pydantic import Field

from hpfit_cli.support.schema import Section

ReportKind = Literal[
    "comparison",
    "accuracy",
    "ratios",
    "robustness",
    "quantile",
    "relative-accuracy",
    "early-stop",
    "bounds",
    "quantile-against-trimmed",
    "sweep",
    "contamination",
    "residuals",
    "location-error",
    "location-bias",
    "centres",
    "flagged",
    "summary",
    "datasets",
    "size-classes",
    "imbalance",
    "time-against-size",
]
TruthUse = Literal[
    "pick-response", "pick-response-by-inliers", "cover-inliers", "cover-half-inliers"
]
PICKS: tuple[TruthUse, ...] = ("pick-response", "pick-response-by-inliers")


class LeastRows(Section):
    """So many rows for each column, and so many more."""

    per_column: int = Field(default=0, ge=0)
    plus: int = Field(default=0, ge=0)

    def __str__(self) -> str:
        terms = (f"{self.per_column}n" * bool(self.per_column), f"{self.plus}" * bool(self.plus))
        return " + ".join(filter(None, terms)) or "0"
