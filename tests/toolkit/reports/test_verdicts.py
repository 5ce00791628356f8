"""The rules behind the verdicts, on rows whose figures are known."""

from collections import Counter

import numpy as np
import pytest
from made_up import made_up
from simulated import simulated

from hpfit_cli.reports.verdicts.checks import Check, bounded, together, verdict_of

# Their mean is 1, with an interval from 0.9 to 1.1.
AROUND_ONE = 1 + 0.263306 * np.array([-1, 1] * 15)


def verdict(values, settings=None, published=None, profile="workstation", metric=None, **claim):
    claims = [{"claim": "It is so", "paper": "P", "place": 0, "of": "m", "method": "a"} | claim]
    plan = {"claims": claims, "published": published, "profile": profile}
    return simulated(values, settings, plan=plan, **metric or {}).table.claims[1][1:]


def word(*arguments, **keys):
    return verdict(*arguments, **keys)[0].split()[0]


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        (np.arange(1, 13), 1.1 * np.arange(1, 41), "reproduced"),  # Only shared datasets count.
        (np.arange(1, 13), 0.9 * np.arange(1, 13), "differs"),
        ([1, 2] * 6, [2, 1] * 6, "undecided"),
        ([1] * 9, [2] * 9, "undecided"),
        (np.r_[np.arange(1, 12), np.nan], 1.1 * np.arange(1, 13), "undecided"),  # It gave up.
        (np.arange(1, 13), np.r_[1.1 * np.arange(1, 12), np.nan], "reproduced"),
    ],
)
@pytest.mark.parametrize("ratio", [False, True])
def test_a_ratio_is_paired(first, second, outcome, ratio):
    values = {"a": first, "b": second}
    assert word(values, against="b", under=1, metric={"ratio": ratio}) == outcome


def test_a_ratio_of_negative_figures_decides_nothing():
    assert word({"a": -2 * AROUND_ONE, "b": -AROUND_ONE}, against="b", over=1) == "undecided"


def test_a_limit_needs_the_whole_interval():
    outcomes, limits = ["differs", "undecided", "reproduced"], (0.8, 1.05, 1.2)
    assert [word({"a": AROUND_ONE}, under=limit) for limit in limits] == outcomes
    assert [word({"a": AROUND_ONE}, over=limit) for limit in limits] == outcomes[::-1]


def test_an_open_claim_says_how_many_draws_would_settle_it():
    assert "about 120 datasets would settle" in verdict({"a": AROUND_ONE}, under=1.05)[1]
    assert word({"a": np.tile(AROUND_ONE, 4)}, under=1.05) == "reproduced"


def test_a_claim_holds_in_every_cell_that_it_names_and_one_of_many_may_stray():
    values = {"a": np.concatenate([AROUND_ONE + 0.12, *[AROUND_ONE - 1] * 19])}
    settings = [{"cell": at // 30} for at in range(600)]
    assert word(values, settings, under=1, where={"cell": 0}) == "differs"
    assert word(values, settings, under=1, where={"cell": [1, 2]}) == "reproduced"
    assert word(values, settings, under=1) == "undecided"
    assert word(values, settings, under=1, by=[]) == "reproduced"


@pytest.mark.parametrize(
    ("printed", "theirs", "outcome"),
    [
        ("1.14", None, "reproduced"),
        ("1.15", None, "differs"),
        ("1.2", None, "differs"),
        ("1.14", 3000, "differs"),
        ("1.19", 10, "reproduced"),
    ],
)
def test_a_match_allows_for_their_draws_and_rounding(printed, theirs, outcome):
    published = {"lines": [{"key": {"method": "a"}, "figures": {"m": printed}}], "datasets": theirs}
    assert word({"a": AROUND_ONE}, published=published, matches=True) == outcome


def test_only_the_paper_profile_decides_what_rests_on_time_limits():
    claim = {"values": {"a": AROUND_ONE}, "under": 0.5, "only_if": "paper-profile"}
    assert "but our time limit is far below the paper's" in verdict(**claim)[1]
    assert word(**claim, profile="paper") == word(**claim, settled="fails") == "differs"


def test_one_failure_outweighs_the_rest():
    cases = ([True, True], [True, None], [True, None, False])
    verdicts = [verdict_of([Check("", each) for each in case]) for case in cases]
    assert verdicts == ["reproduced", "undecided", "differs"]


def test_the_weakest_check_comes_first():
    ends = [(0.1, 0.2), (0.8, 0.9), (0.9, 1.1), (1.1, 1.2), (3, 4)]
    checks = [bounded(str(each), each, "under", 1) for each in ends]
    assert together(checks) == checks[::-1]


def test_published_figures_are_counted_by_how_they_agree():
    def counts(name, profile="paper"):
        return made_up(name, lambda *_: {"R": 1.0}, profile=profile).agreements

    # Of Table II's 25 figures, only CBreg's geo(R) and gsd are 1.00; the counts are of 70 datasets.
    assert counts("table02") == {"equal to the printed digit": 2, "different": 23}
    assert set(counts("table17", "workstation")) == {"not run"}
    assert counts("table09") == Counter()


def test_exact_shares_are_not_called_different_and_a_wrong_one_is():
    truths = np.linspace(0.02, 0.98, 40).round(2)
    hits = np.random.default_rng(0).random((40, 30)) < truths[:, None]
    truths[1] = 0.9
    lines = [
        {"key": {"method": "a", "cell": str(at)}, "figures": {"m": f"{truth:.4f}"}}
        for at, truth in enumerate(truths)
    ]
    settings = [{"cell": at // 30} for at in range(hits.size)]
    built = simulated({"a": hits.ravel()}, settings, plan={"published": {"lines": lines}})
    assert (built.agreements["different"], built.agreements.total()) == (1, 40)
    assert built.table.notes[-1].startswith("Different from the published figure: a, cell=1 (m).")
