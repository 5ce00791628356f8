"""The table of built-in metrics. Each is a function of a fit and its data, as a user's is."""

from typing import Literal, NamedTuple


class BuiltIn(NamedTuple):
    """A `ratio` is averaged geometrically."""

    reference: str
    ratio: bool = False
    best: Literal["low", "high"] = "low"


METRICS = {
    "R": BuiltIn("hpfit_cli.metrics.errors:trimmed_ratio", ratio=True),
    "inlier-error": BuiltIn("hpfit_cli.metrics.errors:inlier_error", ratio=True),
    "test-error": BuiltIn("hpfit_cli.metrics.errors:held_out_error"),
    "coef-error": BuiltIn("hpfit_cli.metrics.coefficients:coef_error"),
    "angle": BuiltIn("hpfit_cli.metrics.coefficients:angle"),
    "missed": BuiltIn("hpfit_cli.metrics.flags:missed"),
    "false-flags": BuiltIn("hpfit_cli.metrics.flags:false_flags"),
    "seconds": BuiltIn("hpfit_cli.metrics.search:seconds", ratio=True),
    "bound-share": BuiltIn("hpfit_cli.metrics.search:bound_share", best="high"),
}

# What the papers' tables read. Every fit of a hyperplane gets the first set, and every centre the
# second. Some are lists, which a config's metrics cannot be.
_PAPERS = "hpfit_cli.metrics.papers"
PLANE_SCORES = {
    name: f"{_PAPERS}:{name}"
    for name in (
        *("lts_star", "inlier_squares", "flagged_inliers", "gamma"),
        *("tmae", "bias", "misclassified", "stages"),
    )
}
CENTRE_SCORES = {"center": f"{_PAPERS}:center", "error": f"{_PAPERS}:center_error"}
ROW_SCORES = {"rows": f"{_PAPERS}:rows"}
