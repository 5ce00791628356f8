"""The claims of Brooks and Chinneck (2023) on the quantile error: sections VII to IX."""

import math

from hpfit_cli.reports.figures.gamma import FEW_OUTLIERS, MANY_OUTLIERS, PROVED_PANEL
from hpfit_cli.reports.measures import MEASURES, Measure
from hpfit_cli.reports.results import Trial
from hpfit_cli.reports.statistics import Sample, geometric_mean, mean
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, bounded, compared
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Where, paired_ratio

_HEURISTICS = ("Alg3-BM", "LQS", "CBq")
_QUANTILE = ("bm", "bm-small", "rvd", "cos", "bm-like", "rvd-like", "olive")
_STARTS = ("", *(f"{each}/" for each in _HEURISTICS))
_MIO_CB, _MIO_BM = ([f"{start}MIO-{model}" for start in _STARTS] for model in ("CB", "BM"))


def _best_gamma(e: Evidence, method: str, *collections: str) -> list[Check]:
    others = [each for each in _HEURISTICS if each != method]
    return [c for on in collections for c in e.lowest(Where("table16", on), "γ", method, others)]


def _first_solutions(e: Evidence) -> list[Check]:
    def check(method: str) -> Check:
        ratios = e.gamma_ratios(Where("table16"), method)
        what = f"table16: geo(R^best) of {method}"
        return compared(what, Sample(ratios).estimate(geometric_mean), "over", 2, itself=False)

    return [check("MIO-BM-1st"), check("MIO-CB-1st")]


def _reduced_proofs(e: Evidence) -> list[Check]:
    """Both models prove all of these sizes in the end, so proofs are counted at earlier times.

    Any one limit separates the models on only the few datasets that end near it.
    """
    where = Where("table17-reduced")
    trials = [trial for label in (*_MIO_CB, *_MIO_BM) for trial in e.trials(where, label)]
    limits = [trial.fit.seconds or 0 for trial in trials]

    def share_of_limits(trial: Trial) -> float:
        met = sum((trial.fit.seconds or 0) <= limit for limit in limits)
        return 100 * trial.proved * met / len(limits)

    in_time = Measure("", share_of_limits)
    ours, theirs = (e.values(where, in_time, *labels) for labels in (_MIO_CB, _MIO_BM))
    leads = Sample((d, share - theirs[key][1]) for key, (d, share) in ours.items() if key in theirs)
    lead = f"{where}: MIO-CB's lead in the share proved, in points and averaged over limits,"
    times = (e.values(where, MEASURES["time"], *labels) for labels in (_MIO_CB, _MIO_BM))
    ratio = paired_ratio(next(times), next(times), of_means=True)
    return [
        compared(lead, leads.estimate(mean), "over", 0, itself=False),
        compared(f"{where}: time of MIO-CB over MIO-BM", ratio, "under", 1, itself=False),
    ]


def _best_search(e: Evidence) -> list[Check]:
    def check(on: str) -> Check:
        def best(*labels: str) -> float:
            figures = (e.cell("table17", on, label, "geo(R^best)").value for label in labels)
            return min((round(each, 2) for each in figures if each), default=math.inf)

        started, rest = best(*_MIO_CB[1:]), best(_MIO_CB[0], *_MIO_BM)
        what = f"table17, {on}: the best geo(R^best) of MIO-CB from a heuristic"
        if math.inf in (started, rest):
            return Check(f"{what} is {ABSENT}", None)
        text = f"{what} is {started:.2f} and that of the rest {rest:.2f}, so it is behind by "
        gap = round(started - rest, 2)
        return bounded(f"{text}{gap:.2f}", (gap, gap), "under", 0.005)

    return e.at_paper_limits("table17", [check(on) for on in _QUANTILE if on != "olive"])


CLAIMS = [
    Claim(
        "lqs-best",
        "VII-D",
        "Of the heuristics, LQS finds the lowest γ on four collections: BM-small, RVD, COS and "
        "Olive.",
        lambda e: _best_gamma(e, "LQS", "bm-small", "rvd", "cos", "olive"),
    ),
    Claim(
        "cbq-best",
        "VII-D, X",
        "CBq finds the lowest on two: BM-like and RVD-like.",
        lambda e: _best_gamma(e, "CBq", "bm-like", "rvd-like"),
    ),
    Claim(
        "alg3-best",
        "VII-D",
        "Alg3-BM finds the lowest on one: BM.",
        lambda e: _best_gamma(e, "Alg3-BM", "bm"),
    ),
    Claim(
        "alg3-slowest",
        "VII-D",
        "Alg3-BM is slower than LQS and CBq on every collection.",
        lambda e: [
            e.ratio(Where("table16", on), "time", other, "Alg3-BM")
            for on in _QUANTILE
            for other in ("LQS", "CBq")
        ],
        languages="MATLAB against R and Gurobi",
    ),
    Claim(
        "first-solutions",
        "VII-D",
        "Either model's first solution is much worse than the heuristics'.",
        _first_solutions,
        "We ask for twice the best γ, over all collections together.",
    ),
    Claim(
        "mio-cb-gamma",
        "Abstract, VIII-B",
        "In an hour, MIO-CB finds a lower γ than MIO-BM in 23 of 28 comparisons.",
        lambda e: e.at_paper_limits(
            "table17",
            [e.figure(("table17", "paired comparisons", "all pairs", "better"), "over", 14, True)],
        ),
        "We ask for over half.",
    ),
    Claim(
        "mio-cb-best",
        "VIII-B",
        "On every collection, the best geo(R^best) comes from MIO-CB with a heuristic's start.",
        _best_search,
        "A tie to two decimals will do. We leave out Olive, where the paper's own Table XVII has "
        "MIO-CB better without a start.",
    ),
    Claim(
        "mio-cb-proofs",
        "VIII-B, X",
        "MIO-CB proves more optima than MIO-BM within a time limit, and takes less time.",
        _reduced_proofs,
        "We take sizes that SCIP finishes, and all starts together. Each search's time serves "
        "in turn as the limit, and we average the shares proved.",
    ),
    Claim(
        "mio-starts",
        "VIII-B, X",
        "A heuristic start lowers the γ that MIO-CB reaches in an hour.",
        lambda e: e.at_paper_limits(
            "table17", [e.ratio(Where("table17"), "γ", each, "MIO-CB") for each in _MIO_CB[1:]]
        ),
        "We take all collections together.",
    ),
    Claim(
        "mio-few-proofs",
        "VIII-C",
        "In an hour, no search proves over half of the BM-small datasets.",
        lambda e: e.at_paper_limits(
            "table17",
            [
                e.level(Where("table17", "bm-small"), "share proved", mean, each, "under", 0.5)
                for each in (*_MIO_BM, *_MIO_CB)
            ],
            settled=False,
        ),
    ),
    Claim(
        "early-stop",
        "VIII-C, X",
        "After a minute, a search's γ is a small multiple of its γ after an hour.",
        lambda e: e.at_paper_limits(
            "table18",
            [
                e.figure(("table18", on, each, "geo(ratio)"), "under", 3, on == "olive")
                for on in _QUANTILE
                for each in (*_MIO_BM, *_MIO_CB)
            ],
        ),
        "We ask for under 3.",
    ),
    Claim(
        "gamma-few-outliers",
        "Abstract, IX",
        "Up to 35% outliers, the fit of least γ has a worse LTS* than the best heuristic.",
        lambda e: [e.figure(("figure04", PROVED_PANEL, FEW_OUTLIERS, "geo(ratio)"), "under", 1)],
        "We take the datasets on which exact-lqs proves the least γ.",
    ),
    Claim(
        "gamma-many-outliers",
        "IX",
        "Beyond 35%, it often has the better LTS*.",
        lambda e: [
            e.figure(("figure04", PROVED_PANEL, MANY_OUTLIERS, "heuristic lower (%)"), "under", 75)
        ],
        "We take those datasets again, and ask for a quarter of them.",
    ),
]
