"""Where resamples or ranks agree for a reason other than precision."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit

CASES = Path(__file__).parent / "cases"
TREATED, SODIUM = (pd.read_csv(CASES / f"{name}.csv") for name in ("one_treated", "sodium_ties"))


@pytest.mark.parametrize("method", ["ols", "lad"])
def test_one_treated_cluster_gets_no_bootstrap_interval(method):
    fit = hpfit.fit(TREATED[["treated"]], TREATED.y, method=method)
    for resamples in (None, 40):
        table = fit.intervals(bootstrap=resamples, clusters=TREATED.state)
        assert table.loc["treated"].isna().tolist() == [False, True, True, True]
        assert table.iloc[0].notna().all()
    assert "clusters determine 'treated' to give" in str(fit.summary(clusters=TREATED.state))


def test_a_term_of_two_clusters_or_one_row_keeps_the_formulas_interval():
    two = hpfit.fit(TREATED.state.isin(["s0", "s1"]) * 1.0, TREATED.y, method="ols")
    lone = hpfit.fit(np.c_[TREATED.treated, TREATED.index == 20], TREATED.y, method="ols")
    for fit, clusters in [(two, TREATED.state), (lone, None)]:
        resampled, usual = (fit.intervals(bootstrap=n, clusters=clusters) for n in (40, None))
        np.testing.assert_allclose(resampled.iloc[-1], usual.iloc[-1])


def test_whole_numbers_leave_passing_bablok_in_doubt():
    fit = hpfit.fit(SODIUM[["old"]], SODIUM.new, method="passing-bablok")
    table, resampled = fit.intervals(), fit.intervals(bootstrap=20)
    assert table.low["old"] < 0.97 < 1.03 < table.high["old"] < 1.2
    assert table.low.iloc[0] < 0.3 < table.high.iloc[0]
    np.testing.assert_allclose(resampled, table)
    at = fit.predict_interval({"old": [140]}, kind="confidence").iloc[0]
    assert 139 < at.low < 140.3 < at.high < 141
    backwards = hpfit.fit(SODIUM[["old"]][::-1], SODIUM.new, method="passing-bablok")
    np.testing.assert_allclose(backwards.intervals(), table)


@pytest.mark.release
@pytest.mark.parametrize("step", [0, 0.5, 1])
def test_passing_bablok_covers_the_truth_on_rounded_data(step):
    random, truth, held = np.random.default_rng(0), np.array([-5.3, 1.04]), []
    for _ in range(300):
        x, y = random.normal(140, 3, 80) + random.normal(0, 0.7, (2, 80))
        rows = np.array([x, truth[0] + truth[1] * y])
        rows = np.rint(rows / step) * step if step else rows
        table = hpfit.fit(*rows, method="passing-bablok").intervals()
        held.append((table.low <= truth) & (truth <= table.high))
    assert np.mean(held, axis=0) == pytest.approx(0.955, abs=0.035)
