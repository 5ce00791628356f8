"""Every claim can fail: each has made-up results on which it must come out as "differs"."""

import pytest
from made_up import MadeUp

from hpfit_cli.reports.verdicts.checks import ABSENT, verdict_of
from hpfit_cli.reports.verdicts.claims import CLAIMS
from hpfit_cli.reports.verdicts.evidence import Evidence

BY_KEY = {claim.key: claim for claims in CLAIMS.values() for claim in claims}


def given(method, on=None, **figures):
    """These figures for one method, on one data entry or on all."""
    return lambda label, group, _: figures if label == method and on in (None, group) else {}


def everywhere(**figures):
    return lambda *_: figures


def returns_zero(label, _, facts):
    """Perfect where the location is 0, and useless at 10."""
    return {"error": facts["origin"]} if label == "LP-LTAD" else {}


def at_one_point(method, **where):
    return lambda label, _, facts: (
        {"misclassified": 1.0} if label == method and where.items() <= facts.items() else {}
    )


CONTRARY = {
    "cbreg-ratio": given("CBreg", R=1.02),
    "cbreg-lowest": given("LTS", R=1.9),
    "cbreg-faster": given("CBreg", seconds=2),
    "cbreg-slower": given("CBreg", seconds=0.5),
    "cbreg-olive": given("CBreg", R=1.0),
    "finder-regression": everywhere(),
    "cbgen-ratio": given("CBgen", R=1.6),
    "cbgen-unclustered": given("bb", R=1.5),
    "cbgen-clustered": given("bb", R=0.9),
    "cbgen-authors-rule": given("bb (authors' rule)", R=1.5),
    "cbgen-lowest": given("LQS (authors' rule)", R=1.9),
    "finder-general": everywhere(),
    "cbgen-faster": given("OLS", seconds=0.5),
    "cbgen-hundredfold": given("CBgen", seconds=0.1),
    "lqs-best": given("CBq", gamma=0.5),
    "cbq-best": given("LQS", gamma=0.5),
    "alg3-best": given("CBq", gamma=0.5),
    "alg3-slowest": given("Alg3-BM", seconds=0.5),
    "first-solutions": given("MIO-CB-1st", gamma=1.5),
    "mio-cb-gamma": given("MIO-CB", gamma=2),
    "mio-cb-proofs": given("MIO-CB", proved=False, seconds=2),
    "mio-starts": given("MIO-CB", gamma=0.5),
    "mio-few-proofs": everywhere(proved=True),
    "early-stop": everywhere(early=5),
    "gamma-few-outliers": given("exact-lqs", R=1.5),
    "gamma-many-outliers": given("exact-lqs", R=3),
    "alg3-wins": given("Algorithm 1 (Cheb)", gamma=0.9),
    "alg2-dimension": given("Algorithm 2 (LAD)", "Ex-1", gamma=1.1),
    "alg1-chebyshev": given("Algorithm 1 (Cheb)", gamma=1.1),
    "alg3-lqs": given("LQS", gamma=0.9),
    "warm-start": given("MIO (cold)", gamma=0.9),
    "alcohol": everywhere(proved=False),
    "hbk-warm": given("from Algorithm 3", seconds=2),
    "box": lambda label, *_: {"proved": False, "bound": 0.1 if label == "M = 3" else 0.2},
    "medium-proofs": given("warm", "Ex-3", proved=False),
    "large-scale": given("LQS", gamma=0.9),
    "nox-ranking": given("LQS", "q = 4852", gamma=0.9),
    "nox-mio": everywhere(),
    "rcs-low": at_one_point("FastRCS", p=12, nu=1, epsilon=0.4),
    "rcs-low-printed": at_one_point("FastRCS, as printed", p=4, nu=2, epsilon=0.4),
    "rcs-bias": given("FastS", bias=0.5),
    "rcs-low-alpha": at_one_point("FastRCS", p=16, nu=1, epsilon=0.2),
    "rcs-bias-alpha": given("FastLTS", bias=0.5),
    "rcs-time": given("FastRCS", seconds=20),
    "slump": given("FastRCS", flagged=25),
    "lemons": everywhere(flagged=30),
    "lts-never-better": given("LTA", tmae=2),
    "llta-mostly-better": given("LLTA", tmae=2),
    "llta-small-k": given("LLTA", tmae=2),
    "llta-comparable": given("LLTA", tmae=1.3),
    "llta-faster": given("LLTA", seconds=0.1),
    "body-brain": given("LLTA", tmae=2),
    "efficiency": returns_zero,
    "forbes": given("LTED", error=1.2),
    "strong-outliers": returns_zero,
    "low-coverage": returns_zero,
    "correlated": returns_zero,
    "intermediate": returns_zero,
    "ltad-time": given("LP-LTAD", seconds=2),
}
FAVOURABLE = {
    "cbreg-lowest": given("CBreg", R=1.0),
    "cbreg-slower": given("CBreg", seconds=2),
    "cbgen-hundredfold": given("CBgen", seconds=0.01),
    "lqs-best": given("LQS", gamma=0.5),
    "mio-cb-proofs": lambda label, *_: {"seconds": 0.5} if label.endswith("CB") else {},
    "alg3-wins": given("Algorithm 2 (LAD)", gamma=1.1),
    "box": given("M = 3", seconds=0.5),
    "nox-ranking": given("LQS", gamma=1.1),
    "rcs-low-alpha": everywhere(),
    "llta-small-k": given("LLTA", tmae=0.5),
    "llta-faster": given("LLTA", seconds=0.01),
    "correlated": given("LP-LTAD", error=0.5),
}


def verdict(key, change, profile="paper"):
    checks = BY_KEY[key].checks(Evidence(MadeUp(change, profile)))
    assert not [check.text for check in checks if ABSENT in check.text]
    return verdict_of(checks)


def test_keys_are_distinct_and_none_lacks_a_case():
    assert [claim.key for claims in CLAIMS.values() for claim in claims] == list(CONTRARY)


@pytest.mark.parametrize("key", CONTRARY)
def test_a_claim_differs_on_contrary_results(key):
    assert verdict(key, CONTRARY[key]) == "differs"


@pytest.mark.parametrize("key", FAVOURABLE)
def test_it_is_reproduced_on_favourable_ones(key):
    assert verdict(key, FAVOURABLE[key]) == "reproduced"


def test_a_short_search_can_prove_but_cannot_refute():
    assert verdict("alcohol", everywhere(proved=False), "workstation") == "undecided"
    assert verdict("alcohol", everywhere(proved=True), "workstation") == "reproduced"
    assert verdict("llta-faster", given("LTS", proved=False)) == "differs"  # By LTA alone.
    stopped = everywhere(proved=False)
    assert verdict("lts-never-better", stopped) == verdict("hbk-warm", stopped) == "undecided"
