"""Errors and tests, against SciPy, brute force and known truths."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hpfit_cli.reports.cells import estimates, significance
from hpfit_cli.reports.cells.estimates import MEAN, MEDIAN, PERCENT, TRIMMED_MEAN
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import Summary


def alike(values):
    return np.array(values, float), np.zeros(len(values), int)


@given(st.integers(1, 60), st.floats(0, 1))
def test_the_exact_intervals_and_the_sign_test_are_scipys(count, share):
    hits = round(share * count)
    test = stats.binomtest(hits, count)
    found = PERCENT(*alike(np.arange(count) < hits))
    assert found.interval == pytest.approx(100 * np.array(test.proportion_ci()))
    assert significance.sign_p(hits, count - hits) == pytest.approx(test.pvalue)
    values = np.arange(count) ** 2.0
    for level in (0.5, 0.75):
        ends = tuple(stats.quantile_test(values, p=level).confidence_interval())
        found = estimates.quantile(level)(*alike(values))
        assert found.interval == (None if np.isnan(ends).any() else ends)
        assert found.value == pytest.approx(np.quantile(values, level))


@pytest.mark.parametrize("statistic", [MEAN, TRIMMED_MEAN])
def test_the_points_of_a_grid_are_no_sample(statistic):
    strata = np.arange(3000) % 10
    found = statistic(strata + np.random.default_rng(0).normal(0, 0.01, 3000), strata)
    assert found.spread.error == pytest.approx(0.01 / 3000**0.5, rel=0.2)


def test_strata_narrow_a_share_and_a_median_too():
    strata = np.arange(900) % 9
    for statistic, values in (
        (PERCENT, 1.0 * (strata < 4)),
        (MEDIAN, strata + np.random.default_rng(0).random(900)),
    ):
        widths = [np.ptp(statistic(values, each).interval) for each in (strata, 0 * strata)]
        assert 0 < widths[0] < 0.4 * widths[1]


@pytest.mark.parametrize("strata", [range(12), [0] * 11 + [1]])
def test_a_lone_dataset_joins_others(strata):
    values = np.arange(12.0)
    assert MEAN(values, np.array(strata)).spread.error == pytest.approx(stats.sem(values))


@pytest.mark.parametrize("count", [200, 100_000])
def test_the_bootstrap_agrees_with_the_formula(count):
    values, strata = alike(np.random.default_rng(0).normal(size=count))
    found = estimates.bootstrapped(lambda rows: values[rows].mean(axis=-1), strata)
    assert found.spread.error == pytest.approx(stats.sem(values), rel=0.15)


def test_a_resampled_share_stays_within_0_and_1():
    values, strata = alike(np.arange(30) > 0)
    assert estimates.bootstrapped(lambda rows: values[rows].mean(axis=-1), strata).interval[1] == 1


@given(st.lists(st.sampled_from([-np.inf, -2, -1, 0, 1, 2, 3]), min_size=1, max_size=9))
def test_wilcoxons_test_is_exact_with_ties(differences):
    unequal = np.array([each for each in differences if each])
    ranks = stats.rankdata(abs(unequal))
    sums = np.array([*product((-1, 1), repeat=len(ranks))]) @ ranks
    expected = (abs(sums) >= abs(np.sign(unequal) @ ranks)).mean()
    assert significance.signed_rank_p(np.array(differences, float)) == pytest.approx(expected)


@pytest.mark.parametrize(("wins", "losses"), [(11, 3), (520, 450), (10_100, 9900)])
def test_on_wins_and_losses_alone_it_is_the_sign_test(wins, losses):
    found = significance.signed_rank_p(np.repeat([-1.0, 1.0], [wins, losses]))
    assert found == pytest.approx(stats.binomtest(wins, wins + losses).pvalue, rel=1e-3)


def test_the_critical_difference_is_demsars():
    """His example has 4 methods on 14 datasets."""
    assert significance.critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)


@pytest.mark.parametrize(("count", "ratio"), [(10, True), (20, False), (60, True)])
def test_equal_methods_are_seldom_told_apart_despite_repeats_and_folds(count, ratio):
    """Each method has its own luck on a dataset, which all its folds and repeats share."""
    random, trials, metric = np.random.default_rng(count), 700, Summary("m", "m", ratio=ratio)
    methods, units, _ = np.indices((3, count, 15)).reshape(3, -1)
    keys = {"method": pd.Categorical(methods), "_unit": units, "_stratum": 0, "_failed": False}
    fits, truth = dict(pd.DataFrame(keys)), 1 if ratio else np.exp((0.5**2 + 0.4**2 + 0.2**2) / 2)
    rejected = paired = own = 0
    for _ in range(trials):
        shared = random.normal(0, 0.5, (1, count, 1)) + random.normal(0, 0.4, (3, count, 1))
        values = np.exp(shared + random.normal(0, 0.2, (3, count, 15))).ravel()
        outcomes = Outcomes(fits | {"m": pd.Series(values)})
        pairs = [metric.against(outcomes, method, 0) for method in (1, 2)]
        means = [metric.estimate(outcomes, method) for method in (1, 2)]
        rejected += (
            min(significance.holm([significance.signed_rank_p(p.losses) for p in pairs])) < 0.05
        )
        paired += sum(low <= ratio <= high for low, high in (p.effect.interval for p in pairs)) / 2
        own += sum(low <= truth <= high for low, high in (each.interval for each in means)) / 2
    assert rejected / trials <= 0.07
    assert min(paired, own) / trials >= 0.92


def test_the_bootstrap_covers_a_paired_ratio_of_trimmed_means():
    random, covered = np.random.default_rng(0), 0
    for _ in range(500):
        ours, theirs = (random.normal(size=30) + random.normal(size=(2, 30))) ** 2

        def efficiency(rows, ours=ours, theirs=theirs):
            return TRIMMED_MEAN.reduce(theirs[rows]) / TRIMMED_MEAN.reduce(2 * ours[rows])

        low, high = estimates.bootstrapped(efficiency, np.zeros(30, int), 200).interval
        covered += low <= 0.5 <= high
    assert 0.92 <= covered / 500 <= 0.98


def test_the_bootstrap_allows_for_skew_as_the_formula_does():
    values, strata = alike(np.random.default_rng(0).exponential(size=30) - 9)
    found = estimates.bootstrapped(lambda rows: values[rows].mean(axis=-1), strata)
    assert found.interval == pytest.approx(MEAN(values, strata).interval, abs=0.04)
