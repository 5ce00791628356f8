"""The claims of Zioutas, Chatzinakos, Nguyen and Pitsoulis.

Their simulations put the true location at the origin, where an estimator that returns 0 is perfect.
The claims are about any location, so each is also checked with the same draws moved to 10.
"""

from collections.abc import Iterator, Sequence

from hpfit_cli.reports.statistics import mean
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, bounded
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Where

_COLUMNS = {3: (1, 2, 3), 4: (1, 2, 3), 6: (2, 3), 7: (2, 3), 8: (3, 5), 9: (1, 2, 3)}
_COLUMNS |= {10: (1, 3, 5), 11: (10, 20), 12: (10, 20)}
_MOVED = "We also move the true location from 0 to 10."


def _settings(tables: Sequence[int], shares: Sequence[float] = (0, 0.2, 0.4)) -> Iterator[Where]:
    return (
        Where(f"zioutas/table{table:02d}", facts={"p": [p], "epsilon": [share], "origin": [origin]})
        for table in tables
        for p in _COLUMNS[table]
        for share in shares
        for origin in (0, 10)
    )


def _errs_less(e: Evidence, settings: Iterator[Where]) -> list[Check]:
    return [e.ratio(where, "squared error", "LP-LTAD", "LTED") for where in settings]


def _efficient(e: Evidence) -> list[Check]:
    """The sample mean of 50 standard normal rows has a mean squared error of p/50."""
    return [
        e.level(where, "squared error", mean, "LP-LTAD", "under", 2 * where.facts["p"][0] / 50)
        for where in _settings([3], [0])
        if where.facts
    ]


def _forbes(e: Evidence) -> list[Check]:
    where = Where("zioutas/table02")

    def check(method: str) -> Check:
        what = f"{where}: the largest gap between {method} and the L1-type estimate, in %, is"
        trials = [*e.trials(where, method), *e.trials(where, "L1-type")]
        if len(trials) < 2:
            return Check(f"{what} {ABSENT}", None)
        centres = zip(*(trial.fit.scores["center"] for trial in trials), strict=True)
        gap = max(100 * abs(coordinate / other - 1) for coordinate, other in centres)
        return bounded(f"{what} {gap:.3g}", (gap, gap), "under", 10)

    return [check("LP-LTAD"), check("LTED")]


CLAIMS = [
    Claim(
        "efficiency",
        "6.1, 7",
        "LP-LTAD is robust without losing efficiency on clean data.",
        _efficient,
        f"We allow twice the sample mean's squared error. {_MOVED}",
    ),
    Claim(
        "forbes",
        "6.2",
        "On the Forbes data, LP-LTAD, LTED and the L1-type estimator give comparable centres.",
        _forbes,
        "We allow 10% in each column, and take a coverage of one half.",
    ),
    Claim(
        "strong-outliers",
        "6.3",
        "With strong outliers and half coverage, LP-LTAD and LTED differ negligibly.",
        lambda e: [
            e.ratio(where, "squared error", *pair, limit=3)
            for where in _settings([3], [0.2, 0.4])
            for pair in (("LP-LTAD", "LTED"), ("LTED", "LP-LTAD"))
        ],
        f"We allow a factor of 3 in squared error. {_MOVED}",
    ),
    Claim(
        "low-coverage",
        "6.3",
        "Covering 20% of the rows, LP-LTAD errs less than LTED in every setting of Table 4.",
        lambda e: _errs_less(e, _settings([4])),
        _MOVED,
    ),
    Claim(
        "correlated",
        "6.3, 7",
        "On correlated data, LP-LTAD errs less than LTED.",
        lambda e: _errs_less(e, _settings([6, 7, 8])),
        _MOVED,
    ),
    Claim(
        "intermediate",
        "6.3, 7",
        "With intermediate outliers, LP-LTAD errs less than LTED.",
        lambda e: _errs_less(e, _settings([9, 10, 12], [0.2, 0.4])),
        _MOVED,
    ),
    Claim(
        "ltad-time",
        "6.3",
        "At 500 rows, LP-LTAD is faster than LTED.",
        lambda e: [
            e.ratio(Where(f"zioutas/table{n}", facts={"origin": [0]}), "time", "LP-LTAD", "LTED")
            for n in (11, 12)
        ],
    ),
]
