"""The rules behind the verdicts, on rows whose figures are known."""

from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest

from hpfit_cli.reports.figures.performance_profiles import factors
from hpfit_cli.reports.page import judged_claims
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Panel, Table
from hpfit_cli.reports.verdicts.evidence import MEASURES, Built, Check, Evidence, verdict_of

CELL = ("e", "panel", "row", "a")


def results(**seconds):
    """A fit of None seconds crashed."""
    count = max(map(len, seconds.values()))
    datasets = [SimpleNamespace(key=str(number), facts={}) for number in range(count)]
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


def evidence(profile="workstation", published=None, **cells):
    panel = Panel("panel", [], {"row": cells}, {"row": {"a": Decimal(published or 0)}})
    return Evidence({"e": Built(None, Table("", profile, [panel], []))})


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
    assert Evidence(built).ratios("e", "time", "a", ["b"])[0].holds is holds


def test_a_limit_needs_the_whole_interval():
    own = evidence(a=Estimate(1.0, 30, (0.9, 1.1)), b=Estimate(2.0, 30, (1.2, 3.0)))
    assert [own.under(CELL, limit).holds for limit in (0.8, 1.05, 1.2)] == [False, None, True]
    assert [own.over(CELL, limit).holds for limit in (0.8, 1.05, 1.2)] == [True, None, False]
    assert own.lower(CELL, "b").holds
    assert own.under(("e", "panel", "row", "absent"), 5).holds is None


@pytest.mark.parametrize(("published", "holds"), [("1.14", True), ("1.15", False), ("1.2", False)])
def test_a_match_allows_for_other_draws_and_rounding(published, holds):
    own = evidence(published=published, a=Estimate(1.0, 30, (0.9, 1.1)))
    assert own.matches(CELL).holds is holds


def test_only_the_paper_profile_decides_what_rests_on_time_limits():
    left_open = Check("; but our time limit is far below the paper's", None)
    assert evidence().at_paper_limits("e", [Check("", False)]) == [left_open]
    assert evidence("paper").at_paper_limits("e", [Check("", False)]) == [Check("", False)]


def test_one_failure_outweighs_the_rest():
    cases = ([True, True], [True, None], [True, None, False])
    verdicts = [verdict_of([Check("", each) for each in case]) for case in cases]
    assert verdicts == ["reproduced", "undecided", "differs"]


def test_an_empty_store_decides_nothing():
    assert {claim.verdict for own in judged_claims({}).values() for claim in own} == {"undecided"}


def test_a_profile_counts_a_failure_as_infinite():
    found = factors(results(a=[1, 4, None], b=[2, 2, 5]), MEASURES["time"])
    assert (found["a"].tolist(), found["b"].tolist()) == ([1, 2, np.inf], [1, 1, 2])
