"""The claims of Brooks and Chinneck (2023)."""

from hpfit_cli.reports.figures.gamma import FEW_OUTLIERS, MANY_OUTLIERS, PROVED_PANEL
from hpfit_cli.reports.statistics import geometric_mean, mean
from hpfit_cli.reports.tables.common_cells import sample_of
from hpfit_cli.reports.verdicts.checks import Check, Side, bounded, compared
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Where

_REGRESSION = {"table02": "bm-like", "table03": "nox", "table05": "rvd-like"}
_GENERAL = {"table11": "unclustered", "table14": "clustered"}
_BY_RESPONSE = ("mbareg", "bb", "hbreg", "OLS", "LTS", "LQS")
_RIVALS = ("Alg3-BM", *_BY_RESPONSE)
_OLIVE = ("buxton", "glado", "hbk", "major", "nasty", "wood")
_HEURISTICS = ("Alg3-BM", "LQS", "CBq")
_QUANTILE = ("bm", "bm-small", "rvd", "cos", "bm-like", "rvd-like", "olive")
_STARTS = ("", "Alg3-BM/", "LQS/", "CBq/")


def _regression_means(e: Evidence) -> list[Check]:
    return [
        e.if_whole(Where(name), ["CBreg"], e.matches((name, on, "CBreg", "geo(R)"), itself=True))
        for name, on in _REGRESSION.items()
    ]


def _lowest_in_regression(e: Evidence) -> list[Check]:
    def check(name: str, column: str, side: Side, limit: float) -> Check:
        cell = (name, f"{_REGRESSION[name]}, lowest LTS*", "CBreg", column)
        return e.if_whole(
            Where(name), ["CBreg", *_RIVALS], e.figure(cell, side, limit, itself=True)
        )

    return [
        check("table02", "lowest (%)", "over", 99.9),
        check("table03", "lowest (%)", "over", 99.9),
        check("table05", "most above (%)", "under", 1.5),
    ]


def _finder_rates(e: Evidence) -> list[Check]:
    return [
        e.if_whole(
            Where("table08", on),
            ["CBreg"],
            e.matches(("table08", "outlier finder", on, f"{rows} flagged (%)"), itself=True),
        )
        for on in (*_REGRESSION.values(), "olive")
        for rows in ("inliers", "outliers")
    ]


def _finds_every_outlier(e: Evidence) -> list[Check]:
    return [
        e.matches((name, f"{on}, stages of CBgen", "predictor", "all flagged (%)"), tolerance=1)
        for name, on in _GENERAL.items()
    ]


def _cbgen_times(e: Evidence, limit: float) -> list[Check]:
    return [
        e.ratio(Where(name), "time", rival, "CBgen", "over", limit)
        for name in _GENERAL
        for rival in _RIVALS
    ]


def _best_gamma(e: Evidence, method: str, *collections: str) -> list[Check]:
    others = [each for each in _HEURISTICS if each != method]
    return [c for on in collections for c in e.lowest(Where("table16", on), "γ", method, others)]


def _first_solutions(e: Evidence) -> list[Check]:
    def check(method: str) -> Check:
        groups = e.groups(Where("table16"))
        ratios = {id(t): g.gamma_ratio(t) for g in groups for t in g.fitted_by(method)}
        sample = sample_of(e.trials(Where("table16"), method), lambda trial: ratios[id(trial)])
        what = f"table16: geo(R^best) of {method}"
        return compared(what, sample.estimate(geometric_mean), "over", 2, itself=False)

    return [check("MIO-BM-1st"), check("MIO-CB-1st")]


def _reduced_proofs(e: Evidence) -> list[Check]:
    where, checks = Where("table17-reduced"), []
    for start in _STARTS:
        ours, theirs = f"{start}MIO-CB", f"{start}MIO-BM"
        proofs, other = ([t.proved for t in e.trials(where, label)] for label in (ours, theirs))
        text = f"{where}: {ours} proves {sum(proofs)} of {len(proofs)}, and {theirs} {sum(other)}"
        ends = (sum(proofs), sum(proofs)) if proofs and other else None
        checks += [
            bounded(text, ends, "over", sum(other) - 1),
            e.ratio(where, "time", ours, theirs),
        ]
    return checks


CLAIMS = [
    Claim(
        "cbreg-ratio",
        "V-A to V-C",
        "CBreg has a geo(R) of 1.00 on the BM-like, NOx and RVD-like collections.",
        _regression_means,
    ),
    Claim(
        "cbreg-lowest",
        "V-A to V-C",
        "CBreg has the lowest LTS* on every BM-like and NOx dataset, and is never over 1% above "
        "the lowest on an RVD-like one.",
        _lowest_in_regression,
        "Up to 1.5% rounds to 1%.",
    ),
    Claim(
        "cbreg-faster",
        "V-A to V-C",
        "CBreg is faster than LTS and LQS on those three collections.",
        lambda e: [
            c for n in _REGRESSION for c in e.lowest(Where(n), "time", "CBreg", ["LTS", "LQS"])
        ],
    ),
    Claim(
        "cbreg-slower",
        "V-A",
        "mbareg, bb, hbreg and OLS are faster than CBreg on the BM-like datasets.",
        lambda e: [e.ratio(Where("table02"), "time", each, "CBreg") for each in _BY_RESPONSE[:4]],
    ),
    Claim(
        "cbreg-olive",
        "V-D",
        "CBreg's R on the six Olive datasets is as in Table VII.",
        lambda e: [e.matches(("table07", "olive", "CBreg", on), itself=True) for on in _OLIVE],
    ),
    Claim(
        "finder-regression",
        "V-E",
        "On regression data the outlier finder flags the shares of rows in Table VIII.",
        _finder_rates,
    ),
    Claim(
        "cbgen-ratio",
        "VI-B, VI-C",
        "CBgen's geo(R) is 1.41 on unclustered and 1.48 on clustered outliers; 1.10 and 1.14 "
        "where m/n ≥ 2.",
        lambda e: [
            e.matches((name, panel, "CBgen", "geo(R)"))
            for name, on in _GENERAL.items()
            for panel in (on, f"{on}, m/n ≥ 2")
        ],
    ),
    Claim(
        "cbgen-unclustered",
        "VI-B",
        "CBgen has the lowest geo(R) on unclustered outliers, when each competitor keeps its "
        "response of lowest LTS*.",
        lambda e: e.lowest(Where("table11"), "R", "CBgen", [*_RIVALS, "PCA"]),
    ),
    Claim(
        "cbgen-clustered",
        "VI-C",
        "The same holds on clustered outliers.",
        lambda e: e.lowest(Where("table14"), "R", "CBgen", [*_RIVALS, "PCA"]),
    ),
    Claim(
        "cbgen-authors-rule",
        "VI-B, VI-C",
        "Both hold when each competitor keeps the response nearest to the true inliers.",
        lambda e: [
            e.ratio(Where(name), "R", "CBgen", f"{rival} (authors' rule)")
            for name in _GENERAL
            for rival in _BY_RESPONSE
        ],
        "This is the rule of the authors' code, not of their text.",
    ),
    Claim(
        "cbgen-lowest",
        "VI-B, VI-C",
        "CBgen has the lowest LTS* on 96.7% of the unclustered and 87.9% of the clustered sets.",
        lambda e: [
            e.matches((name, f"{on}, lowest LTS*", "CBgen, by the authors' rule", "lowest (%)"))
            for name, on in _GENERAL.items()
        ],
        "We count by the authors' rule for the response.",
    ),
    Claim(
        "finder-general",
        "VI-B, VI-C",
        "The finder flags every outlier in 99.8% of the unclustered datasets and 98% of the "
        "clustered.",
        _finds_every_outlier,
        "We allow one more point either way.",
    ),
    Claim(
        "cbgen-faster",
        "Abstract, X",
        "CBgen is faster than every competitor.",
        lambda e: _cbgen_times(e, 1),
    ),
    Claim(
        "cbgen-hundredfold",
        "VI-B, VI-C",
        "It is faster by two orders of magnitude.",
        lambda e: _cbgen_times(e, 30),
        "We ask for a factor of 30.",
    ),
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
        "mio-cb-proofs",
        "VIII-B, X",
        "From every start, MIO-CB proves optima as often as MIO-BM or more, and in less time.",
        _reduced_proofs,
        "Reduced: we judge this on the sizes that SCIP finishes.",
    ),
    Claim(
        "mio-starts",
        "VIII-B, X",
        "A heuristic start lowers the γ that MIO-CB reaches in an hour.",
        lambda e: e.at_paper_limits(
            "table17", [e.ratio(Where("table17"), "γ", f"{s}MIO-CB", "MIO-CB") for s in _STARTS[1:]]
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
                e.level(
                    Where("table17", "bm-small"), "share proved", mean, f"{s}MIO-{m}", "under", 0.5
                )
                for s in _STARTS
                for m in ("BM", "CB")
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
                e.figure(("table18", on, f"{s}MIO-{m}", "geo(ratio)"), "under", 3, on == "olive")
                for on in _QUANTILE
                for s in _STARTS
                for m in ("BM", "CB")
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
