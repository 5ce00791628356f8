"""The papers' main claims, in our words, each with the checks that decide it."""

from collections.abc import Callable
from typing import NamedTuple

from hpfit_cli.experiments.records import DatasetRecord
from hpfit_cli.reports.verdicts.evidence import Check, Evidence


class Claim(NamedTuple):
    """`cause` is what we found when it differed. It is shown only with that verdict."""

    text: str
    checks: Callable[[Evidence], list[Check]]
    cause: str = ""


_ROBUST = ("Alg3-BM", "mbareg", "hbreg", "LTS", "LQS")
_ALL = (*_ROBUST, "bb", "OLS")
_REGRESSION = {"table02": "bm-like", "table03": "nox", "table05": "rvd-like"}
_GENERAL = {"table11": "unclustered", "table14": "clustered"}
_OLIVE = ("buxton", "glado", "hbk", "major", "nasty", "wood")
_STARTS = ("", "Alg3-BM/", "LQS/", "CBq/")
_BM, _SR, _VS = "bertsimas-mazumder/", "sudermann-merx-rebennack/", "vakili-schmitt/"


def _is_hard(dataset: DatasetRecord) -> bool:
    return dataset.facts.get("epsilon", 0) >= 0.3 and dataset.facts.get("nu", 0) >= 3


def _mse(row: str, column: str, table: str = "table03") -> tuple[str, ...]:
    return f"zioutas/{table}", "mean squared error", row, column


def _beats_lted(evidence: Evidence, table: str, columns: tuple[int, ...]) -> list[Check]:
    rows = (f"p = {p}, ε = {share}" for p in columns for share in (0.2, 0.4))
    return [evidence.lower(_mse(row, "LP-LTAD at 0", table), "LTED at 0") for row in rows]


CLAIMS: dict[str, list[Claim]] = {
    "Brooks and Chinneck (2023)": [
        Claim(
            "CBreg comes within 1% of the inliers' own fit on the three regression collections.",
            lambda e: [e.under((n, on, "CBreg", "geo(R)"), 1.01) for n, on in _REGRESSION.items()],
        ),
        Claim(
            "CBreg fits better than every competitor on BM-like and NOx data.",
            lambda e: [c for n in ("table02", "table03") for c in e.ratios(n, "R", "CBreg", _ALL)],
        ),
        Claim(
            "CBreg is faster than the robust competitors on BM-like data.",
            lambda e: e.ratios("table02", "time", "CBreg", _ROBUST),
        ),
        Claim(
            "CBreg has the published R on each of the six Olive datasets.",
            lambda e: [e.matches(("table07", "olive", "CBreg", on), real=True) for on in _OLIVE],
        ),
        Claim(
            "CBgen has the published geo(R) on general data.",
            lambda e: [
                e.matches((name, panel, "CBgen", "geo(R)"))
                for name, on in _GENERAL.items()
                for panel in (on, f"{on}, m/n ≥ 2")
            ],
        ),
        Claim(
            "CBgen fits better than every competitor on unclustered outliers.",
            lambda e: e.ratios("table11", "R", "CBgen", (*_ALL, "PCA")),
        ),
        Claim(
            "CBgen fits better than every competitor on clustered outliers.",
            lambda e: e.ratios("table14", "R", "CBgen", (*_ALL, "PCA")),
            "The paper says that a competitor keeps the response of lowest LTS*, and we do so. "
            "That rewards a hyperplane through a tight cluster, whose R can be below 1. The "
            "authors' code keeps the response nearest to the true inliers. When we applied that "
            "rule, mbareg, bb and hbreg came near their published figures, and CBgen beat them.",
        ),
        Claim(
            "CBgen is faster than the robust competitors.",
            lambda e: [c for name in _GENERAL for c in e.ratios(name, "time", "CBgen", _ROBUST)],
        ),
        Claim(
            "CBq finds a lower γ than LQS and Alg3-BM at 20% outliers.",
            lambda e: e.ratios(
                "table16", "γ", "CBq", ["LQS", "Alg3-BM"], 1, ["bm-like", "rvd-like"]
            ),
        ),
        Claim(
            "In the same time, MIO-CB finds a lower γ than MIO-BM.",
            lambda e: e.at_paper_limits(
                "table17",
                [
                    c
                    for s in _STARTS
                    for c in e.ratios("table17", "γ", f"{s}MIO-CB", [f"{s}MIO-BM"])
                ],
            ),
        ),
        Claim(
            "A search stopped at a sixtieth of its time has under twice its final γ, from CBq.",
            lambda e: e.at_paper_limits(
                "table18",
                [
                    e.under(("table18", on, "CBq/MIO-CB", "geo(ratio)"), 2)
                    for on in ("bm-like", "rvd-like")
                ],
            ),
        ),
        Claim(
            "With few outliers, the least γ gives a worse LTS* than the best heuristic does.",
            lambda e: [
                e.under(
                    (
                        *("figure04", "LTS* of the best heuristic over that of the least γ"),
                        *("outFrac ≤ 0.35", "geo(ratio)"),
                    ),
                    1,
                )
            ],
        ),
    ],
    "Bertsimas and Mazumder (2014)": [
        Claim(
            "From the same starts, Algorithm 3 finds a lower γ than Algorithm 1 or 2 alone.",
            lambda e: e.ratios(
                _BM + "table01",
                "γ",
                "Algorithm 3 (LAD)",
                ["Algorithm 1 (LAD)", "Algorithm 2 (LAD)"],
            ),
        ),
        Claim(
            "Algorithm 3 finds a lower γ than the sampling method LQS.",
            lambda e: e.ratios(_BM + "table02", "γ", "Algorithm 3", ["LQS"]),
        ),
        Claim(
            "A warm start gives MIO a lower γ than a cold one.",
            lambda e: e.at_paper_limits(
                _BM + "table02", e.ratios(_BM + "table02", "γ", "MIO (warm)", ["MIO (cold)"])
            ),
        ),
        Claim(
            "MIO proves the optimum on the alcohol data.",
            lambda e: e.at_paper_limits(
                _BM + "figure01",
                [
                    e.under((_BM + "figure01", on, "cold", "gap (%)"), 0.01, True)
                    for on in ("p = 5", "p = 7")
                ],
            ),
        ),
    ],
    "Vakili and Schmitt": [
        Claim(
            "Under heavy contamination (ε ≥ 0.3, ν ≥ 3), FastRCS has less bias than FastLTS and "
            "FastS.",
            lambda e: [
                check
                for name in ("figure04", "figure05", "figure06")
                for check in e.ratios(
                    _VS + name,
                    "bias",
                    "FastRCS",
                    ["FastLTS", "FastS"],
                    1,
                    ["p = 4", "p = 8"],
                    _is_hard,
                )
            ],
        ),
        Claim(
            "On Slump, only FastRCS leaves out the whole second group.",
            lambda e: [
                (e.under if method == "FastRCS" else e.over)(
                    (_VS + "figure09", "slump", method, "known outliers kept"), 0.5, True
                )
                for method in ("FastRCS", "FastLTS", "FastS")
            ],
        ),
        Claim(
            "On Lemons, FastRCS keeps about 262 rows (±5), and the others over 450.",
            lambda e: [
                e.matches((_VS + "figure10", "lemons", "FastRCS", "kept"), True, tolerance=5),
                *(
                    e.over((_VS + "figure10", "lemons", m, "kept"), 450, True)
                    for m in ("FastLTS", "FastS")
                ),
            ],
        ),
    ],
    "Sudermann-Merx and Rebennack (2021)": [
        Claim(
            "For the same k, LLTA solves faster than LTA and LTS.",
            lambda e: e.ratios(_SR + "literature", "time", "LLTA", ["LTA", "LTS"]),
        ),
        Claim(
            "For the same k, LLTA has a lower trimmed error than LTS.",
            lambda e: e.ratios(_SR + "literature", "tMAE", "LLTA", ["LTS"]),
        ),
        Claim(
            "For the same k, LLTA's trimmed error is within 25% of LTA's.",
            lambda e: e.ratios(_SR + "literature", "tMAE", "LLTA", ["LTA"], under=1.25),
        ),
    ],
    "Zioutas, Chatzinakos, Nguyen and Pitsoulis": [
        Claim(
            "On correlated data about the origin, with outliers, LP-LTAD errs less than LTED.",
            lambda e: _beats_lted(e, "table07", (2, 3)),
        ),
        Claim(
            "With intermediate outliers about the origin, LP-LTAD errs less than LTED.",
            lambda e: _beats_lted(e, "table09", (1, 2, 3)),
        ),
        Claim(
            "On clean data LP-LTAD's squared error is under 0.05, wherever the location lies.",
            lambda e: [e.under(_mse("p = 3, ε = 0", f"LP-LTAD at {at}"), 0.05) for at in (0, 10)],
            "LP-LTAD is drawn towards the origin, where the paper's simulations put the true "
            "location. No estimator that moves with a shift can beat the sample mean's 0.06 on "
            "these data.",
        ),
        Claim(
            "LTED has the published error on clean data.",
            lambda e: [e.matches(_mse(f"p = {p}, ε = 0", "LTED at 0")) for p in (1, 2, 3)],
            "LTED moves with a shift, so its mean squared error cannot be under the sample mean's "
            "p/n. The published figures are about thirty times lower than that, and cannot be "
            "those of the estimator described.",
        ),
    ],
}
