import numpy as np
import pytest
from scipy import stats

import hpfit

OLD = np.linspace(1, 100, 20)
NEW = 2 + 1.1 * OLD + np.random.default_rng(0).standard_normal(20)


def test_the_bias_is_the_intercept_of_the_differences_about_that_level():
    found = hpfit.fit(OLD, NEW, method="ols").bias([30, 80], 0.9)
    for at, row in found.iterrows():
        line = stats.linregress(OLD - at, NEW - OLD)
        reach = stats.t.ppf(0.95, 18) * line.intercept_stderr
        np.testing.assert_allclose(row, line.intercept + np.array([0, -reach, reach]))


def test_the_plot_has_the_differences_and_the_line_of_identity():
    data, differences, _ = hpfit.fit(OLD, NEW, method="ols").plot(agreement=True).axes
    assert "identity" in data.get_legend_handles_labels()[1]
    drawn = np.vstack([each.get_offsets() for each in differences.collections])
    np.testing.assert_allclose(drawn[drawn[:, 0].argsort()].T, [(OLD + NEW) / 2, NEW - OLD])


@pytest.mark.parametrize("formula", ["new ~ log(old)", "new ~ old + I(old**2)", "~ old + new"])
def test_only_a_line_compares_two_assays(formula):
    fit = hpfit.fit_formula(
        formula, {"old": OLD, "new": NEW}, method="pca" if formula[0] == "~" else "ols"
    )
    with pytest.raises(hpfit.InputError, match="To compare two assays"):
        fit.bias(5)


def test_the_bias_by_ranks_has_the_percentiles_of_resamples(monkeypatch):
    monkeypatch.setattr("hpfit.diagnostics.fitted.RESAMPLES", 200)
    draws = []
    for rows in np.random.default_rng(1).integers(20, size=(200, 20)):
        slope = stats.theilslopes(NEW[rows], OLD[rows]).slope
        draws.append(np.median(NEW[rows] - slope * OLD[rows]) + (slope - 1) * 80)
    found = hpfit.fit(OLD, NEW, method="passing-bablok").bias(80, 0.8).loc[80]
    np.testing.assert_allclose(found[["low", "high"]], np.quantile(draws, [0.1, 0.9]), atol=0.15)
