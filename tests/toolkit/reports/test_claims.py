"""Every claim can go both ways: it has made-up results on which it holds, and on which it fails."""

import re
from typing import get_args

import numpy as np
import pytest
from made_up import as_published, expected, made_up

from hpfit_cli.reports.verdicts.checks import ABSENT, Verdict, verdict_of
from hpfit_cli.reports.verdicts.judging import judged, verdict_counts

FOLDERS = ("", "bertsimas-mazumder", "vakili-schmitt", "sudermann-merx-rebennack", "zioutas")
# Made-up figures have no noise, so ten datasets a check will do, unless it is one of hundreds.
DRAWS = {"rcs-low": 15, "rcs-bias": 1, "rcs-bias-alpha": 1, "rcs-time": 1}


def given(method, on=None, **figures):
    """These figures for the methods whose labels end so, on one data entry or on all."""
    return lambda label, group, _: figures if label.endswith(method) and on in (None, group) else {}


def everywhere(**figures):
    return lambda *_: figures


def by_facts(method, figures):
    return lambda label, _, facts: figures(facts) if label == method else {}


def at(method, figures, **where):
    return by_facts(method, lambda facts: figures if where.items() <= facts.items() else {})


def all_of(*changes):
    return lambda *row: {name: value for change in changes for name, value in change(*row).items()}


def lower_and_higher(method, figure, usual=1.0):
    return given(method, **{figure: usual / 2}), given(method, **{figure: usual * 2})


def growing(method, figure, fact, power):
    return by_facts(method, lambda facts: {figure: facts[fact] ** power})


def llta_lower_in(count):
    """Each of the eleven made-up datasets has seven values of k."""
    return by_facts("LLTA", lambda f: {"tmae": 0.5 if 7 * f["draw"] + f["k"] <= count else 2})


USUAL = everywhere()
RETURNS_ZERO = by_facts("LP-LTAD", lambda facts: {"error": facts["origin"]})
STEEP_RIVALS = all_of(growing("LTA", "nodes", "k", 3), growing("LTS", "nodes", "k", 3))

# What bears each claim out, and what contradicts it, in the order of the papers' files.
CASES = {
    "cbreg-ratio": (given("CBreg", R=1.0), given("CBreg", R=1.02)),
    "cbreg-lowest": (given("CBreg", R=1.0), given("LTS", "rvd-like", R=1.9)),
    "cbreg-faster": lower_and_higher("CBreg", "seconds"),
    "cbreg-slower": lower_and_higher("CBreg", "seconds")[::-1],
    "cbreg-olive": (as_published, given("CBreg", R=1.0)),
    "finder-regression": (as_published, USUAL),
    "cbgen-ratio": (as_published, given("CBgen", R=1.6)),
    "cbgen-where-all-fit": (
        all_of(given("CBgen", "unclustered", R=1.07), given("CBgen", "clustered", R=1.11)),
        given("CBgen", R=1.07),
    ),
    "cbgen-unclustered": (given("CBgen", R=1.0), given("bb", R=1.5)),
    "cbgen-clustered": (given("CBgen", R=1.0), all_of(given("CBgen", R=1), given("bb", R=0.9))),
    "cbgen-authors-rule": (given("CBgen", R=1.0), given("bb (authors' rule)", R=1.5)),
    "cbgen-lowest": (as_published, given("LQS (authors' rule)", R=1.9)),
    "finder-general": (as_published, USUAL),
    "cbgen-faster": lower_and_higher("CBgen", "seconds"),
    "cbgen-growth": (
        growing("CBgen", "seconds", "size", 1),
        growing("CBgen", "seconds", "size", 1.5),
    ),
    "lqs-best": lower_and_higher("LQS", "gamma"),
    "cbq-best": lower_and_higher("CBq", "gamma"),
    "alg3-best": lower_and_higher("Alg3-BM", "gamma"),
    "alg3-slowest": lower_and_higher("Alg3-BM", "seconds")[::-1],
    "first-solutions": (given("-1st", gamma=3), given("-1st", gamma=1.5)),
    "mio-cb-gamma": lower_and_higher("MIO-CB", "gamma"),
    "mio-cb-best": (given("CBq/MIO-CB", gamma=0.5), given("CBq/MIO-BM", "cos", gamma=0.5)),
    "mio-cb-proofs": lower_and_higher("MIO-CB", "seconds"),
    "mio-starts": lower_and_higher("/MIO-CB", "gamma"),
    "mio-few-proofs": (
        all_of(everywhere(proved=False), given("exact-lqs", proved=True)),  # That one is ours.
        everywhere(proved=True),
    ),
    "early-stop": (everywhere(early=2), everywhere(early=5)),
    "gamma-few-outliers": lower_and_higher("exact-lqs", "R", 2)[::-1],
    "gamma-many-outliers": lower_and_higher("exact-lqs", "R", 2),
    "alg3-wins": (given("Algorithm 2 (LAD)", gamma=1.1), given("Algorithm 1 (Cheb)", gamma=0.9)),
    "alg2-dimension": (
        all_of(*(given("Algorithm 2 (LAD)", on, gamma=1.1) for on in ("Ex-2", "Ex-4"))),
        all_of(*(given("Algorithm 2 (LAD)", on, gamma=1.1) for on in ("Ex-1", "Ex-3"))),
    ),
    "alg1-chebyshev": lower_and_higher("Algorithm 1 (Cheb)", "gamma"),
    "alg3-lqs": lower_and_higher("Algorithm 3", "gamma"),
    "warm-start": lower_and_higher("MIO (warm)", "gamma"),
    "alcohol": (USUAL, given("cold", "p = 7", proved=False)),
    "hbk-warm": lower_and_higher("from Algorithm 3", "seconds"),
    "box": tuple(
        all_of(everywhere(proved=False), given("M = 3", bound=bound)) for bound in (0.6, 0.4)
    ),
    "medium-proofs": (USUAL, given("warm", "Ex-3", proved=False)),
    "large-scale": lower_and_higher("MIO (warm)", "gamma"),
    "nox-ranking": (given("LQS", gamma=1.02), given("LQS", gamma=1.005)),
    "nox-mio": (given("MIO (warm)", gamma=0.999), USUAL),
    "rcs-low": (USUAL, at("FastRCS", {"misclassified": 1.0}, p=12, nu=1, epsilon=0.4)),
    "rcs-bias": lower_and_higher("FastRCS", "bias"),
    "rcs-bias-alpha": lower_and_higher("FastRCS", "bias"),
    "rcs-time": lower_and_higher("FastRCS", "seconds"),
    "slump": (all_of(everywhere(flagged=0), given("FastRCS", flagged=24)), everywhere(flagged=24)),
    "lemons": (given("FastRCS", flagged=226), everywhere(flagged=226)),
    "lts-never-better": (USUAL, at("exact-lts", {"tmae": 0.9}, name="wood", k=5)),
    "llta-often-better": (llta_lower_in(68), llta_lower_in(69)),
    "llta-small-k": (
        all_of(given("LLTA", tmae=0.5), at("LLTA", {"tmae": 1}, name="SiegelsEx", k=3)),
        all_of(given("LLTA", tmae=0.5), at("LLTA", {"tmae": 1.05}, name="salinity", k=3)),
    ),
    "llta-comparable": (given("LLTA", tmae=1.2), given("LLTA", tmae=1.3)),
    "llta-nodes": (
        all_of(STEEP_RIVALS, growing("LLTA", "nodes", "k", 1)),
        all_of(STEEP_RIVALS, growing("LLTA", "nodes", "k", 2)),
    ),
    "llta-faster": (given("LLTA", seconds=0.01), given("LLTA", seconds=0.1)),
    "body-brain": lower_and_higher("LLTA", "tmae"),
    "efficiency": (RETURNS_ZERO, USUAL),
    "forbes": (given("LTED", error=1.05), given("LTED", error=1.2)),
    "strong-outliers": (given("LTED", error=1.5), given("LTED", error=2)),
    "low-coverage": (RETURNS_ZERO, given("LTED", error=0.5)),
    "correlated": (RETURNS_ZERO, given("LTED", error=0.5)),
    "intermediate": (RETURNS_ZERO, given("LTED", error=0.5)),
    "ltad-time": lower_and_higher("LP-LTAD", "seconds"),
}


@pytest.fixture(scope="module")
def judge():
    entries = [
        (FOLDERS.index(name.rpartition("/")[0]), claim.place, name, claim)
        for name, (_, fields) in expected().items()
        for claim in fields["claims"]
    ]
    texts = dict.fromkeys(claim.text for *_, claim in sorted(entries) if claim.claim)
    by_key = dict(zip(CASES, texts, strict=True))

    def judged_on(key, change, profile="paper"):
        parts = {}
        for *_, name, claim in (each for each in entries if each[-1].text == by_key[key]):
            if not key.startswith("rcs"):
                parts.setdefault(name, []).append(claim)
            elif not parts:  # Those configs are large, and all alike.
                parts[name] = [claim.model_copy(update={"config": []})]
        draws = DRAWS.get(key, 10 if "zioutas" in name else 5)
        built = {n: made_up(n, change, own, profile, draws).checked for n, own in parts.items()}
        [[found]] = judged(built)[0].values()
        assert not [check.text for check in found.checks if ABSENT in check.text]
        return found

    return judged_on


@pytest.fixture(scope="module")
def verdict(judge):
    return lambda *given: judge(*given).verdict


@pytest.mark.parametrize("key", CASES)
def test_a_claim_follows_the_evidence_unless_it_races_two_languages(judge, key):
    both = [judge(key, change) for change in CASES[key]]
    assert [verdict_of(each.checks) for each in both] == ["reproduced", "differs"]
    if both[0].claim.languages:
        assert {each.verdict for each in both} == {"not comparable"}
        assert not any("claimed" in each.evidence + str(each.labelled_checks) for each in both)
    else:
        assert [each.verdict for each in both] == ["reproduced", "differs"]


def test_a_short_search_can_prove_but_cannot_refute(verdict):
    assert verdict("alcohol", everywhere(proved=False), "workstation") == "undecided"
    assert verdict("alcohol", everywhere(proved=True), "workstation") == "reproduced"
    assert verdict("llta-faster", given("LTS", proved=False)) == "differs"  # By LTA alone.
    stopped = everywhere(proved=False)
    assert verdict("lts-never-better", stopped) == verdict("hbk-warm", stopped) == "undecided"
    assert verdict("llta-often-better", stopped) == "undecided"


@pytest.mark.parametrize("key", ["mio-cb-gamma", "mio-cb-best", "mio-starts", "warm-start", "box"])
def test_a_night_decides_a_claim_only_for_its_own_time_limit(judge, key):
    both = [judge(key, change, "overnight") for change in CASES[key]]
    assert [each.wording for each in both] == ["holds at one minute", "fails at one minute"]
    assert verdict_counts({"P": both}) == [
        ["Paper", *get_args(Verdict)],
        ["P", "0", "0", "1", "1", "0", "0"],
    ]


def test_a_night_can_prove_but_cannot_compare_a_minute_with_an_hour(verdict):
    assert verdict("alcohol", USUAL, "overnight") == "reproduced"
    assert verdict("early-stop", everywhere(early=2), "overnight") == "undecided"


def test_wins_by_chance_are_undecided(judge):
    random = np.random.default_rng(0)
    found = judge("mio-cb-gamma", lambda *_: {"gamma": random.lognormal()})
    assert found.verdict == "undecided"
    low, high = map(float, re.search(r"\(([\d.]+)–([\d.]+),", found.evidence).groups())
    assert 3 < low < 14 < high < 25


@pytest.mark.parametrize("key", ["hbk-warm", "box"])
def test_luck_in_two_short_searches_decides_nothing(verdict, key):
    assert {verdict(key, change, "workstation") for change in CASES[key]} == {"undecided"}


def test_a_start_that_beats_lqs_settles_the_search_from_it(verdict):
    assert verdict("large-scale", given("Algorithm 3", gamma=0.5), "workstation") == "reproduced"
    assert verdict("large-scale", given("Algorithm 3", gamma=2), "workstation") == "undecided"


def test_an_exact_method_stands_in_for_a_stopped_solver(verdict):
    assert verdict("llta-comparable", at("LTA", {"proved": False, "tmae": 0.1})) == "reproduced"


def test_equal_proofs_and_ties_bear_nothing_out(judge, verdict):
    assert [check.holds for check in judge("mio-cb-proofs", USUAL).checks] == [False, False]
    assert verdict("llta-small-k", everywhere(tmae=0)) == "differs"


def test_a_lead_in_proofs_shows_although_no_search_ends_near_the_median_time(verdict):
    def spread(label, _, facts):
        return {"seconds": 10.0 ** facts["draw"] * (0.8 if label.endswith("MIO-CB") else 1)}

    assert verdict("mio-cb-proofs", spread) == "reproduced"


@pytest.mark.parametrize(("ratio", "outcome"), [(1.96, "reproduced"), (1.7, "differs")])
def test_one_lucky_rival_is_chance_unless_its_lead_is_gross(verdict, ratio, outcome):
    assert verdict("cbreg-lowest", at("LTS", {"R": ratio}, name="rvd-like 0")) == outcome


def of_configs(change, *names):
    return judged({n: made_up(n, change, expected()[n][1]["claims"]).checked for n in names})


def test_the_shift_is_a_finding_and_no_verdict():
    names = (f"zioutas/table{number:02d}" for number in (3, 9, 10, 12))
    [claims], [findings] = (each.values() for each in of_configs(RETURNS_ZERO, *names))
    assert [each.verdict for each in claims if "intermediate" in each.claim.text] == ["reproduced"]
    assert [each.evidence.rpartition("Checks: ")[2] for each in findings] == [
        "3 failed.",
        "16 failed.",
        "9 failed, 2 held.",
    ]


def test_verdicts_are_counted_for_each_paper_and_have_no_total():
    papers = of_configs(as_published, "table07", "zioutas/table11", "table08")[0]
    assert verdict_counts(papers) == [
        ["Paper", "reproduced", "differs", "undecided", "not comparable"],
        ["Brooks and Chinneck (2023)", "2", "0", "0", "0"],
        ["Zioutas, Chatzinakos, Nguyen and Pitsoulis", "0", "0", "0", "1"],
    ]
    [[_, lowest, *_]] = of_configs(given("CBreg", R=1.0), "table02")[0].values()
    assert (lowest.verdict, lowest.checks[0].text) == ("undecided", f"table03 is {ABSENT}")
