"""The claims of Brooks and Chinneck (2023) on CBreg and CBgen: sections V and VI."""

import math
from decimal import Decimal

from hpfit_cli.reports.comparison.outcomes import TIE
from hpfit_cli.reports.figures.times import EXPONENT
from hpfit_cli.reports.measures import MEASURES, Measure
from hpfit_cli.reports.results import Trial
from hpfit_cli.reports.statistics import Estimate, Sample, geometric_mean, mean
from hpfit_cli.reports.verdicts.checks import Check, bounded, compared, shown
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Where

_REGRESSION = {"table02": "bm-like", "table03": "nox", "table05": "rvd-like"}
_GENERAL = {"table11": "unclustered", "table14": "clustered"}
_BY_RESPONSE = ("mbareg", "bb", "hbreg", "OLS", "LTS", "LQS")
_RIVALS = ("Alg3-BM", *_BY_RESPONSE)
_OLIVE = ("buxton", "glado", "hbk", "major", "nasty", "wood")


def _regression_means(e: Evidence) -> list[Check]:
    return [
        e.if_whole(Where(name), ["CBreg"], e.matches((name, on, "CBreg", "geo(R)"), itself=True))
        for name, on in _REGRESSION.items()
    ]


def _near_the_lowest(e: Evidence, name: str, margin: float) -> list[Check]:
    """That CBreg is within a margin, in percent, of the lowest LTS* on every dataset.

    The rivals draw random subsets, so the paper's "every" and "never" are those of one run. They
    are matched as any published share is. A gross excess cannot be put down to chance.
    """
    where = Where(name)
    lowest: dict[str, float] = {}
    for trial in (trial for rival in _RIVALS for trial in e.trials(where, rival)):
        key = trial.dataset.key
        lowest[key] = min(trial.fit.scores["lts_star"], lowest.get(key, math.inf))

    def excess(trial: Trial) -> float | None:
        ratio = trial.ratio_of(trial.fit.scores["lts_star"], lowest.get(trial.dataset.key))
        return None if ratio is None else 100 * max(ratio - 1 - TIE, 0)

    excesses = e.values(where, Measure("", excess), "CBreg").values()
    share = Sample((dataset, 100 * (each <= margin)) for dataset, each in excesses).estimate(mean)
    most = Estimate(max((each for _, each in excesses), default=None))
    place = f"within {margin:g}% of" if margin else "at"
    what = f"{name}: the share of datasets with CBreg {place} the lowest LTS*, in %,"
    checks = [
        e.near(name, what, share, Decimal("100.0")),
        compared(f"{name}: CBreg's greatest excess, in %,", most, "under", 10, itself=True),
    ]
    return [e.if_whole(where, ["CBreg", *_RIVALS], check) for check in checks]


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


def _where_all_fit(e: Evidence, name: str, published: str) -> Check:
    where = Where(name)
    ratios = e.values(where, MEASURES["R"], "CBgen")
    for rival in _BY_RESPONSE[:3]:
        fitted = {trial.dataset.key for trial in e.trials(where, f"{rival} (authors' rule)")}
        ratios = {key: pair for key, pair in ratios.items() if pair[0].key in fitted}
    what = f"{name}: geo(R) of CBgen where mbareg, bb and hbreg all fit"
    return e.near(name, what, Sample(ratios.values()).estimate(geometric_mean), Decimal(published))


def _growth(e: Evidence) -> list[Check]:
    """A machine's caches and load move the power, and resampling its datasets cannot show that."""
    power = e.cell("figure03", "clustered", "CBgen", EXPONENT.name)
    text = f"figure03: on the larger half, the power of m × n in CBgen's time is {shown(power)}"
    ends = power.interval and (power.interval[0] - 0.1, power.interval[1] + 0.1)
    return [bounded(text, ends, "under", 1.25)]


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
        lambda e: [
            *_near_the_lowest(e, "table02", 0),
            *_near_the_lowest(e, "table03", 0),
            *_near_the_lowest(e, "table05", 1.5),
        ],
        "Up to 1.5% rounds to 1%. The rivals are random, so we allow the few exceptions that "
        "sampling error covers, if none is 10% above.",
    ),
    Claim(
        "cbreg-faster",
        "V-A to V-C",
        "CBreg is faster than LTS and LQS on those three collections.",
        lambda e: [
            c for n in _REGRESSION for c in e.lowest(Where(n), "time", "CBreg", ["LTS", "LQS"])
        ],
        languages="MATLAB against R",
    ),
    Claim(
        "cbreg-slower",
        "V-A",
        "mbareg, bb and hbreg are faster than CBreg on the BM-like datasets.",
        lambda e: [e.ratio(Where("table02"), "time", each, "CBreg") for each in _BY_RESPONSE[:3]],
        languages="R against MATLAB",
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
        "cbgen-where-all-fit",
        "VI-B, VI-C",
        "On the 397 sets that mbareg, bb and hbreg all fit, it is 1.07 and 1.11.",
        lambda e: [_where_all_fit(e, "table11", "1.07"), _where_all_fit(e, "table14", "1.11")],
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
        "VI-B, VI-C, X",
        "CBgen is faster than its competitors, by two orders of magnitude.",
        lambda e: [c for n in _GENERAL for c in e.lowest(Where(n), "time", "CBgen", _RIVALS)],
        languages="MATLAB against R, for most of them",
    ),
    Claim(
        "cbgen-growth",
        "VI-C, X",
        "CBgen's time grows slowly with the matrix's size, along the straight trend of Figure 3.",
        _growth,
        "We ask for a power of m × n under 1.25: nearer to a line than to the 1.5 that the paper's "
        "own worst case allows. We widen the interval by 0.1 each way, for the machine.",
    ),
]
