"""The table of built-in measures. Each is a function of a fit and its data, as a user's is."""

from typing import Literal, NamedTuple

_PAPERS = "hpfit_cli.metrics.papers"


class BuiltIn(NamedTuple):
    """Attributes:
    ratio: It is averaged geometrically.
    column: The table of fits has it under this name, even if no config asks for it.
    breakdown: A fit has broken down beyond this, where no config sets a limit.
    """

    reference: str
    ratio: bool = False
    best: Literal["low", "high"] = "low"
    column: str | None = None
    breakdown: float | None = None


MEASURES = {
    "R": BuiltIn("hpfit_cli.metrics.errors:trimmed_ratio", ratio=True, column="R", breakdown=2),
    "inlier-error": BuiltIn(
        "hpfit_cli.metrics.errors:inlier_error",
        ratio=True,
        column="inlier_error_ratio",
        breakdown=2,
    ),
    "test-error": BuiltIn("hpfit_cli.metrics.errors:held_out_error"),
    "coef-error": BuiltIn("hpfit_cli.metrics.coefficients:coef_error"),
    "angle": BuiltIn("hpfit_cli.metrics.coefficients:angle"),
    "missed": BuiltIn("hpfit_cli.metrics.flags:missed"),
    "false-flags": BuiltIn("hpfit_cli.metrics.flags:false_flags"),
    "seconds": BuiltIn("hpfit_cli.metrics.search:seconds", ratio=True, column="seconds"),
    "bound-share": BuiltIn("hpfit_cli.metrics.search:bound_share", best="high"),
    "gamma": BuiltIn(f"{_PAPERS}:gamma", ratio=True, column="gamma"),
    "tmae": BuiltIn(f"{_PAPERS}:tmae", column="tmae"),
    "bias": BuiltIn(f"{_PAPERS}:bias", column="bias"),
    "misclassified": BuiltIn(f"{_PAPERS}:misclassified", column="misclassified"),
}
ALWAYS_MEASURED = [name for name, measure in MEASURES.items() if measure.column]

# What is stored for those columns, and for the papers' reports. Every fit of a hyperplane gets
# the first set, and every centre the second. Some are lists, which a config's metrics cannot be.
NUMBERS = (
    "lts_star",
    "inlier_squares",
    "flagged_inliers",
    "gamma",
    "tmae",
    "bias",
    "misclassified",
)
PLANE_SCORES = {name: f"{_PAPERS}:{name}" for name in (*NUMBERS, "stages")}
CENTRE_SCORES = {"center": f"{_PAPERS}:center", "error": f"{_PAPERS}:center_error"}
ROW_SCORES = {"rows": f"{_PAPERS}:rows"}
LISTS = ("stages", *CENTRE_SCORES, *ROW_SCORES)
