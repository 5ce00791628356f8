"""The claims of Vakili and Schmitt."""

from collections.abc import Iterator
from itertools import product

from hpfit_cli.reports.statistics import median
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, weakest_first, weakest_of
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Finding, Where

_HALF = [f"vakili-schmitt/figure0{number}" for number in (3, 4, 5, 6)]
_THREE_QUARTERS = [f"vakili-schmitt/figure0{number}" for number in (7, 8)]
_SLUMP, _LEMONS = "vakili-schmitt/figure09", "vakili-schmitt/figure10"
_OTHERS, _PRINTED = ("FastLTS", "FastS"), "FastRCS, as printed"


def _rows(names: list[str], kinds: tuple[str, ...] = ("",)) -> Iterator[Where]:
    """Each row of small multiples in these figures."""
    return (Where(n, f"{kind}p = {p}") for n in names for kind in kinds for p in (4, 8, 12, 16))


def _with_all_starts(e: Evidence, where: Where, check: Check, *methods: str) -> Check:
    stopped = any(t.fit.status == "time_limit" for m in methods for t in e.trials(where, m))
    return check.left_open("the time limit cut the starts short") if stopped else check


def _low_at_each_point(e: Evidence, method: str) -> Iterator[list[Check]]:
    """For each row of small multiples, a check at each ε and ν."""
    for rows, shares in (
        (_rows(_HALF), (0.1, 0.2, 0.3, 0.4)),
        (_rows(_THREE_QUARTERS, ("shift, ", "point-mass, ")), (0.1, 0.2)),
    ):
        for row in rows:
            grid = product(shares, range(1, 11))
            points = (row._replace(facts={"epsilon": [share], "nu": [nu]}) for share, nu in grid)
            yield [
                _with_all_starts(
                    e, at, e.level(at, "misclassification", median, method, "under", 0.1), method
                )
                for at in points
            ]


def _both_cutoffs(e: Evidence) -> list[str]:
    facts = []
    for method in ("FastRCS", _PRINTED):
        checks = [c for row in _low_at_each_point(e, method) for c in row if ABSENT not in c.text]
        if decided := [check.holds for check in checks if check.holds is not None]:
            facts.append(
                f"{method}: the median misclassification is over 0.1 at {decided.count(False)} of "
                f"{len(checks)} points, under it at {decided.count(True)}, and open at the rest. "
                f"The weakest is {weakest_first(checks)[0].figure}."
            )
    return facts


def _compared(e: Evidence, rows: Iterator[Where], measure: str) -> list[Check]:
    return [
        _with_all_starts(e, row, e.ratio(row, measure, "FastRCS", other), "FastRCS", other)
        for row in rows
        for other in _OTHERS
    ]


CLAIMS = [
    Claim(
        "rcs-low",
        "3.4, 3.5",
        "FastRCS keeps a low and constant misclassification, under both contaminations and at "
        "both values of α.",
        lambda e: [c for row in _low_at_each_point(e, "FastRCS") for c in weakest_of(row)],
        "We ask for a median under 0.1 at every p, ε and ν, with the usual reweighting.",
    ),
    Claim(
        "rcs-bias",
        "3.4",
        "From 30% outliers on, FastRCS has less bias than FastLTS and FastS.",
        lambda e: _compared(
            e, (row._replace(facts={"epsilon": [0.3, 0.4]}) for row in _rows(_HALF)), "bias"
        ),
        "We take all ν together.",
    ),
    Claim(
        "rcs-bias-alpha",
        "3.5",
        "With α = 0.75 and a point mass, it has less bias than FastLTS and FastS.",
        lambda e: _compared(e, _rows(_THREE_QUARTERS, ("point-mass, ",)), "bias"),
        "We take all ε and ν together.",
    ),
    Claim(
        "rcs-time",
        "2.3",
        "With the same starts, the three methods take comparable times.",
        lambda e: _compared(e, _rows(_HALF), "time"),
        languages="its own C++ against robustbase's C and Fortran",
    ),
    Claim(
        "slump",
        "4.1",
        "On Slump, FastRCS keeps just the 35 older rows, and the other two keep newer ones.",
        lambda e: [
            e.matches((_SLUMP, "slump", "FastRCS", "kept"), itself=True),
            e.figure((_SLUMP, "slump", "FastRCS", "known outliers kept"), "under", 1, True),
            *(
                e.figure((_SLUMP, "slump", m, "known outliers kept"), "over", 0, True)
                for m in _OTHERS
            ),
        ],
    ),
    Claim(
        "lemons",
        "4.2",
        "On Lemons, FastRCS keeps 262 of 488 rows, and the other two flag about 2%.",
        lambda e: [
            e.matches((_LEMONS, "lemons", "FastRCS", "kept"), itself=True, tolerance=5),
            *(e.figure((_LEMONS, "lemons", m, "flagged"), "under", 25, True) for m in _OTHERS),
        ],
        "We allow five rows either way, and the others up to 5%.",
    ),
]
FINDINGS = [
    Finding(
        "The usual reweighting, at 2.5 scales, against the narrower one that equation 2.5 prints",
        _both_cutoffs,
    )
]
