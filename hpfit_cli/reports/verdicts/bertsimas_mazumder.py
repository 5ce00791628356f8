"""The claims of Bertsimas and Mazumder (2014)."""

import math

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.statistics import Sample, mean
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, bounded, shown
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Where

_TABLE1, _TABLE2, _TABLE3, _NOX, _ALCOHOL, _HBK, _BOX, _MEDIUM = (
    f"bertsimas-mazumder/{name}"
    for name in ("table01", "table02", "table03", "nox", *(f"figure0{n}" for n in range(1, 5)))
)
_MODERATE, _LARGE = ("Ex-1", "Ex-2", "Ex-3", "Ex-4"), ("Ex-5", "Ex-6", "Ex-7")
_COVERAGES = ("q = 7279", "q = 6470", "q = 4852")
_ABOVE = "above the best (%)"


def _above_the_best(e: Evidence, example: str, method: str) -> list[tuple[DatasetRecord, float]]:
    ratios = e.gamma_ratios(Where(_TABLE1, example), method)
    return [(dataset, 100 * (ratio - 1)) for dataset, ratio in ratios]


def _worse_with_ten(e: Evidence) -> list[Check]:
    method = "Algorithm 2 (LAD)"
    few, many = (
        Sample(pair for on in examples for pair in _above_the_best(e, on, method)).estimate(mean)
        for examples in (("Ex-1", "Ex-3"), ("Ex-2", "Ex-4"))
    )
    text = (
        f"{_TABLE1}: {method}, in % above the best, is {shown(many)} with ten predictors and "
        f"{shown(few)} with five, so their difference is"
    )
    if few.interval is None or many.interval is None or few.value is None or many.value is None:
        return [Check(f"{text} unknown", None)]
    # The samples are independent, so their errors add in squares.
    gap = many.value - few.value
    low = gap - math.hypot(many.value - many.interval[0], few.interval[1] - few.value)
    high = gap + math.hypot(many.interval[1] - many.value, few.value - few.interval[0])
    return [bounded(f"{text} {low:.3g} to {high:.3g}", (low, high), "over", 0)]


def _proves(e: Evidence, name: str, method: str, *groups: str) -> list[Check]:
    def check(where: Where) -> Check:
        gaps = [100 * (trial.details.gap or 0.0) for trial in e.trials(where, method)]
        text = f"{where}: the gap of '{method}', in %, is " + (
            f"{max(gaps):.3g}" if gaps else ABSENT
        )
        return bounded(text, (max(gaps), max(gaps)) if gaps else None, "under", 1e-3)

    return e.at_paper_limits(name, [check(Where(name, on)) for on in groups], settled=True)


def _proves_sooner(e: Evidence, where: Where, method: str, other: str) -> Check:
    """A search that was stopped would have needed at least its time."""
    trials = [*e.trials(where, method)[:1], *e.trials(where, other)[:1]]
    what = f"{where}: the time to a proof of '{method}' over '{other}' is"
    if len(trials) < 2:
        return Check(f"{what} {ABSENT}", None)
    ratio = (trials[0].fit.seconds or 0) / (trials[1].fit.seconds or math.inf)
    ends = ratio * trials[1].proved, ratio if trials[0].proved else math.inf
    told = {(1, 1): "", (1, 0): "at most ", (0, 1): "at least "}.get(
        (trials[0].proved, trials[1].proved)
    )
    text = f"{what} " + (
        "unknown, since neither finished" if told is None else f"{told}{ratio:.3g}"
    )
    return bounded(text, ends, "under", 1)


def _tighter_in_a_box(e: Evidence) -> list[Check]:
    where = Where(_BOX)
    trials = [*e.trials(where, "M = 3"), *e.trials(where, "M = 40")]
    if len(trials) < 2 or any(trial.proved for trial in trials):
        return [_proves_sooner(e, where, "M = 3", "M = 40")]
    small, large = (trial.fit.lower_bound or 0 for trial in trials)
    text = f"{where}: with a bound of {large:.3g} for M = 40, that for M = 3 is {small:.3g}"
    return [bounded(text, (small, small) if small or large else None, "over", large)]


def _large_scale(e: Evidence) -> list[Check]:
    """A search never ends above its start, so a start that beats LQS settles the claim."""
    where = Where(_TABLE3, "Ex-7")
    if (start := e.ratio(where, "γ", "Algorithm 3", "LQS")).holds:
        return [start._replace(text=f"{start.text}, and MIO starts from that fit")]
    return e.at_paper_limits(_TABLE3, [e.ratio(where, "γ", "MIO (warm)", "LQS")], settled=True)


def _nox(e: Evidence, method: str, other: str, limit: float, itself: bool) -> list[Check]:
    checks = []
    for where in (Where(_NOX, on) for on in _COVERAGES):
        check = e.ratio(where, "γ", method, other, "under", limit, itself)
        stopped = any(t.fit.status == "time_limit" for t in e.trials(where, "Algorithm 3"))
        checks.append(check.left_open("the time limit stopped Algorithm 3") if stopped else check)
    return checks


CLAIMS = [
    Claim(
        "alg3-wins",
        "5.2",
        "From either kind of start, Algorithm 3 finds the best γ of the six variants.",
        lambda e: [
            e.figure((_TABLE1, on, f"Algorithm 3 ({start})", _ABOVE), "under", 0.5)
            for on in _MODERATE
            for start in ("LAD", "Cheb")
        ],
        "We allow 0.5% above it on average.",
    ),
    Claim(
        "alg2-dimension",
        "5.2",
        "Algorithm 2 ends further from the best with ten predictors than with five.",
        _worse_with_ten,
        "We take both numbers of rows together.",
    ),
    Claim(
        "alg1-chebyshev",
        "5.2",
        "Chebyshev starts lead Algorithm 1 to a lower γ than starts about LAD.",
        lambda e: [
            e.ratio(Where(_TABLE1, on), "γ", "Algorithm 1 (Cheb)", "Algorithm 1 (LAD)")
            for on in _MODERATE[:3]
        ],
        "We leave out Ex-4, where the paper's own table has the reverse.",
    ),
    Claim(
        "alg3-lqs",
        "5.3, 5.6",
        "Algorithm 3 finds a lower γ than the sampling method LQS on all seven examples.",
        lambda e: [
            e.ratio(Where(name, on), "γ", "Algorithm 3", "LQS")
            for name, examples in ((_TABLE2, _MODERATE), (_TABLE3, _LARGE))
            for on in examples
        ],
    ),
    Claim(
        "warm-start",
        "Abstract, 5.3",
        "In the same time, MIO finds a lower γ from Algorithm 3's start than from none.",
        lambda e: e.at_paper_limits(
            _TABLE2,
            [e.ratio(Where(_TABLE2, on), "γ", "MIO (warm)", "MIO (cold)") for on in _MODERATE],
        ),
    ),
    Claim(
        "alcohol",
        "5.4",
        "From no start, MIO proves the optimum on the alcohol data.",
        lambda e: _proves(e, _ALCOHOL, "cold", "p = 5", "p = 7"),
    ),
    Claim(
        "hbk-warm",
        "5.4",
        "On hbk the proof comes sooner from Algorithm 3's start than from least squares.",
        lambda e: e.at_paper_limits(
            _HBK,
            [
                _proves_sooner(e, Where(_HBK, on), "from Algorithm 3", "from least squares")
                for on in ("q = 60", "q = 45")
            ],
        ),
    ),
    Claim(
        "box",
        "5.5",
        "In a given time, a smaller box gives a tighter bound.",
        lambda e: e.at_paper_limits(_BOX, _tighter_in_a_box(e)),
    ),
    Claim(
        "medium-proofs",
        "Abstract, 6",
        "With a warm start, MIO proves problems of up to 500 rows optimal in under two hours.",
        lambda e: _proves(e, _MEDIUM, "warm", "Ex-1", "Ex-3"),
    ),
    Claim(
        "large-scale",
        "Abstract, 6",
        "At 10,000 rows, MIO with a warm start finds a lower γ than the public method LQS.",
        _large_scale,
    ),
    Claim(
        "nox-ranking",
        "5.6",
        "On the NOx data, Algorithm 3 finds a γ about 2% below LQS's, at all three coverages.",
        lambda e: _nox(e, "Algorithm 3", "LQS", 0.99, itself=False),
        "We ask for half of that. Both are random, so we take ten draws where the paper has one.",
    ),
    Claim(
        "nox-mio",
        "5.6",
        "There MIO improves on Algorithm 3 at all three.",
        lambda e: e.at_paper_limits(
            _NOX, _nox(e, "MIO (warm)", "Algorithm 3", 1, True), settled=True
        ),
    ),
]
