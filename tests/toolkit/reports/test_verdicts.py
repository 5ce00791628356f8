"""The rules behind the verdicts, on rows whose figures are known."""

from collections import Counter
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest
from made_up import MadeUp
from matplotlib.figure import Figure

from hpfit_cli.reports.figures.drawing import log_scale
from hpfit_cli.reports.figures.performance_profiles import factors
from hpfit_cli.reports.measures import MEASURES
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Panel, Table
from hpfit_cli.reports.verdicts.cells import agreements
from hpfit_cli.reports.verdicts.checks import Check, bounded, verdict_of, weakest_first
from hpfit_cli.reports.verdicts.claims import PAPERS
from hpfit_cli.reports.verdicts.evidence import Built, Evidence, Where
from hpfit_cli.reports.verdicts.judging import findings, judged_claims

CELL = ("e", "panel", "row", "a")


def results(**seconds):
    """A fit of None seconds crashed."""
    count = max(map(len, seconds.values()))
    datasets = [
        SimpleNamespace(key=str(n), whole=None, facts={"size_class": 1}) for n in range(count)
    ]
    methods = [
        MethodResults(
            SimpleNamespace(label=label, ours=False, fits=own, datasets=len(own)),
            [
                Trial(data, SimpleNamespace(seconds=time, outcome="fitted" if time else "crashed"))
                for data, time in zip(datasets, own, strict=False)
            ],
        )
        for label, own in seconds.items()
    ]
    return Results(None, [GroupResults("group", count, datasets, methods)])


def evidence(profile="workstation", published=None, authors=False, **cells):
    panel = Panel("panel", [], {"row": cells}, published={"row": {"a": Decimal(published or 0)}})
    plan = SimpleNamespace(groups=[SimpleNamespace(authors_draws=authors)])
    return Evidence({"e": Built(Results(plan, []), Table("", profile, [panel], []))})


@pytest.mark.parametrize(
    ("first", "second", "holds"),
    [
        (np.arange(1, 13), 1.1 * np.arange(1, 41), True),  # Only the shared datasets count.
        (np.arange(1, 13), 0.9 * np.arange(1, 13), False),
        ([1, 2] * 6, [2, 1] * 6, None),
        ([1] * 9, [2] * 9, None),
    ],
)
def test_a_ratio_is_paired(first, second, holds):
    built = {"e": Built(results(a=first, b=second), None)}
    assert Evidence(built).ratio(Where("e"), "time", "a", "b").holds is holds


def test_several_methods_are_averaged_and_are_no_further_datasets():
    built = {"e": Built(results(a=[1] * 12, b=[2] * 12), None)}
    values = Evidence(built).values(Where("e"), MEASURES["time"], "a", "b")
    assert [value for _, value in values.values()] == [1.5] * 12


def test_a_limit_needs_the_whole_interval():
    own, limits = evidence(a=Estimate(1.0, 30, (0.9, 1.1))), (0.8, 1.05, 1.2)
    assert [own.figure(CELL, "under", limit).holds for limit in limits] == [False, None, True]
    assert [own.figure(CELL, "over", limit).holds for limit in limits] == [True, None, False]
    assert own.figure(("e", "panel", "row", "absent"), "under", 5).holds is None


@pytest.mark.parametrize(
    ("published", "authors", "holds"),
    [("1.14", False, True), ("1.15", False, False), ("1.2", False, False), ("1.14", True, False)],
)
def test_a_match_allows_for_other_draws_and_rounding(published, authors, holds):
    own = evidence(published=published, authors=authors, a=Estimate(1.0, 30, (0.9, 1.1)))
    assert own.matches(CELL).holds is holds


def test_only_the_paper_profile_decides_what_rests_on_time_limits():
    left_open = Check("; but our time limit is far below the paper's", None)
    assert evidence().at_paper_limits("e", [Check("", False)]) == [left_open]
    assert evidence("paper").at_paper_limits("e", [Check("", False)]) == [Check("", False)]


def test_one_failure_outweighs_the_rest():
    cases = ([True, True], [True, None], [True, None, False])
    verdicts = [verdict_of([Check("", each) for each in case]) for case in cases]
    assert verdicts == ["reproduced", "undecided", "differs"]


def test_the_weakest_check_comes_first():
    ends = [(0.1, 0.2), (0.8, 0.9), (0.9, 1.1), (1.1, 1.2), (3, 4)]
    checks = [bounded(str(each), each, "under", 1) for each in ends]
    assert weakest_first(checks) == checks[::-1]


def test_published_figures_are_counted_by_how_they_agree():
    def counts(name, profile="paper"):
        return agreements(*MadeUp(lambda *_: {"R": 1.0}, profile)[name])

    # Of Table II's 25 figures, only CBreg's geo(R) and gsd are 1.00; the counts are of 70 datasets.
    assert counts("table02") == {"equal to the printed digit": 2, "different": 23}
    assert set(counts("table17", "workstation")) == {"not run"}
    assert counts("table09") == Counter()


def test_an_empty_store_decides_nothing():
    checks = [claim.checks(Evidence({})) for paper in PAPERS.values() for claim in paper.claims]
    assert set(map(verdict_of, checks)) == {"undecided"}
    assert judged_claims({}) == findings({}) == {}


def test_a_profile_counts_a_failure_as_infinite():
    found = factors(results(a=[1, 4, None], b=[2, 2, 5]), MEASURES["time"])
    assert (found["a"].tolist(), found["b"].tolist()) == ([1, 2, np.inf], [1, 1, 2])


@pytest.mark.parametrize("gap", [0, 1e-13, 1e-7, 1e-4, 0.01])
def test_an_axis_of_nearly_equal_values_has_distinct_labels(gap):
    axes = Figure().subplots()
    axes.plot([1, 2], [1, 1 + gap])
    log_scale(axes.yaxis)
    low, high = axes.get_ylim()
    labels = [f"{tick:g}" for tick in axes.get_yticks() if low <= tick <= high]
    assert len(set(labels)) == len(labels) > 1
