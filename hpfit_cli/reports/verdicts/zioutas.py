"""The claims of Zioutas, Chatzinakos, Nguyen and Pitsoulis.

They are judged on the paper's protocol, with the true location at the origin. What the same draws
give elsewhere is a finding of ours.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import product

from hpfit_cli.reports.statistics import mean
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, bounded, weakest_first
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Finding, Where

_COLUMNS = {3: (1, 2, 3), 4: (1, 2, 3), 5: (1, 3, 5), 6: (2, 3), 7: (2, 3), 8: (3, 5), 9: (1, 2, 3)}
_COLUMNS |= {10: (1, 3, 5), 11: (10, 20), 12: (10, 20)}
_SHARES, _CONTAMINATED = (0, 0.2, 0.4), (0.2, 0.4)
_ROWS = dict.fromkeys((3, 4, 6, 7, 9), 50) | dict.fromkeys((5, 8, 10), 100) | {11: 500, 12: 500}
_CORRELATED = (6, 7, 8)
# These print the LTED figures of Tables 3 and 6 again.
_REPEATING = (4, 7)
_MOVED = 10


def _name(table: int) -> str:
    return f"zioutas/table{table:02d}"


def _settings(tables: Sequence[int], shares: Sequence[float], origin: float) -> Iterator[Where]:
    return (
        Where(_name(table), facts={"p": [p], "epsilon": [share], "origin": [origin]})
        for table in tables
        for p, share in product(_COLUMNS[table], shares)
    )


def _errs_less(
    tables: Sequence[int], shares: Sequence[float], e: Evidence, origin: float = 0
) -> list[Check]:
    settings = _settings(tables, shares, origin)
    return [e.ratio(where, "squared error", "LP-LTAD", "LTED") for where in settings]


def _efficient(e: Evidence, origin: float = 0) -> list[Check]:
    """The sample mean of n standard normal rows has a mean squared error of p/n."""
    return [
        e.level(where, "squared error", mean, "LP-LTAD", "under", 2 * p / _ROWS[3])
        for p, where in zip(_COLUMNS[3], _settings([3], [0], origin), strict=True)
    ]


_low_coverage = partial(_errs_less, [4], _SHARES)
_correlated = partial(_errs_less, _CORRELATED, _SHARES)
_intermediate = partial(_errs_less, [9, 10, 12], _CONTAMINATED)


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


def _away_from_the_origin(e: Evidence) -> list[str]:
    facts = []
    for subject, checks_at in (
        ("Efficiency on clean data", _efficient),
        ("The lead over LTED at a coverage of 20%", _low_coverage),
        ("The lead on correlated data", _correlated),
        ("The lead with intermediate outliers", _intermediate),
    ):
        here, moved = ([c for c in checks_at(e, at) if ABSENT not in c.text] for at in (0, _MOVED))
        if any(check.holds is not None for check in moved):
            before, after = ([check.holds for check in each].count(False) for each in (here, moved))
            facts.append(
                f"{subject} fails in {after} of {len(moved)} settings, against {before} at the "
                f"origin. The weakest is {weakest_first(moved)[0].figure}."
            )
    return facts


def _at_the_origin(e: Evidence) -> list[str]:
    trials = [t for where in _settings([4], _SHARES, 0) for t in e.trials(where, "LP-LTAD")]
    zeros = sum(max(map(abs, trial.fit.scores["center"])) < 1e-9 for trial in trials)
    return [
        f"In {_name(4)}, LP-LTAD returns the origin itself on {zeros} of the {len(trials)} "
        "datasets whose true location lies there."
    ] * bool(zeros)


def _contradictions(e: Evidence) -> list[str]:
    """Among the published figures alone, for LTED at half coverage on clean data."""
    clean: dict[tuple[int, int], Decimal] = {}
    for table in (t for t in sorted(_ROWS) if t not in _REPEATING and _name(t) in e.built):
        if published := e.built[_name(table)].results.plan.published:
            rows = published.figures["mean squared error"]
            clean |= {(table, p): rows[f"p = {p}, ε = 0"]["LTED at 0"] for p in _COLUMNS[table]}
    below = sum(figure < p / _ROWS[table] for (table, p), figure in clean.items())
    facts = [
        f"{below} of LTED's {len(clean)} published errors on clean data are below p/n, the sample "
        "mean's. No estimator that moves with a shift, as LTED does, can reach that."
    ] * bool(below)
    # Without outliers, the kind of outlier makes no difference.
    for first, second in ((3, 9), (5, 10)):
        shared = [p for p in _COLUMNS[first] if {(first, p), (second, p)} <= clean.keys()]
        if shared:
            p = max(shared, key=lambda p: clean[second, p] / clean[first, p])
            facts.append(
                f"For clean data with n = {_ROWS[first]} and p = {p}, LTED's error is printed as "
                f"{clean[first, p]} in Table {first} and as {clean[second, p]} in Table {second}."
            )
    return facts


CLAIMS = [
    Claim(
        "efficiency",
        "6.1, 7",
        "LP-LTAD is robust without losing efficiency on clean data.",
        _efficient,
        "We allow twice the sample mean's squared error.",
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
            for where in _settings([3], _CONTAMINATED, 0)
            for pair in (("LP-LTAD", "LTED"), ("LTED", "LP-LTAD"))
        ],
        "We allow a factor of 3 in squared error.",
    ),
    Claim(
        "low-coverage",
        "6.3",
        "Covering 20% of the rows, LP-LTAD errs less than LTED in every setting of Table 4.",
        _low_coverage,
    ),
    Claim(
        "correlated",
        "6.3, 7",
        "On correlated data, LP-LTAD errs less than LTED.",
        _correlated,
    ),
    Claim(
        "intermediate",
        "6.3, 7",
        "With intermediate outliers, LP-LTAD errs less than LTED.",
        _intermediate,
    ),
    Claim(
        "ltad-time",
        "6.3",
        "At 500 rows, LP-LTAD is faster than LTED.",
        lambda e: [
            e.ratio(Where(_name(n), facts={"origin": [0]}), "time", "LP-LTAD", "LTED")
            for n in (11, 12)
        ],
        languages="a Fortran solver against MATLAB",
    ),
]
FINDINGS = [
    Finding("The paper's protocol rewards an estimate of 0, whatever the data", _at_the_origin),
    Finding(f"With the true location moved from 0 to {_MOVED}", _away_from_the_origin),
    Finding("The published tables disagree with theory, and with each other", _contradictions),
]
