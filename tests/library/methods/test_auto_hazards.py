"""`auto` on everyday faults, and what it says when a hyperplane is the wrong model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.core.curvature import find_bend
from hpfit.diagnostics.fitted import Fitted
from hpfit.diagnostics.notices.fit import about_fit
from hpfit.inputs.sample import sample_of
from hpfit.methods import METHODS
from hpfit.methods.running import fit_with
from hpfit_cli.collections.generated import generated
from hpfit_cli.metrics.views import Data

STANDARDS = np.repeat([1.0, 2, 5, 10, 20, 50, 100, 200, 400, 600], 3)


def case(name):
    table = pd.read_csv(Path(__file__).with_name("cases") / f"{name}.csv")
    return hpfit.fit(table.iloc[:, :-1], table.iloc[:, -1])


@pytest.mark.parametrize(
    ("collection", "count", "most"), [("hazards", 120, 4), ("hazards-general", 45, 3)]
)
def test_few_hazards_break_it_and_its_flags_follow_its_residuals(collection, count, most):
    broken = 0
    for source in generated(collection, 7, count):
        data = Data(source.load())
        fit = hpfit.fit(data.X, data.y)
        errors = data.errors_from(fit.coef, fit.intercept)
        broken += data.inlier_squares(errors) > 2 * data.error_bounds.bnd2
        if (
            not {"spread", "shape", "curved", "cells"} & fit.details.keys()
        ):  # Else each row has its own cutoff.
            assert errors[fit.outliers].min(initial=np.inf) > errors[~fit.outliers].max()
    assert broken <= most


@pytest.mark.parametrize("collection", ["hazards", "hazards-general"])
def test_the_inliers_of_a_hazard_lie_about_its_true_hyperplane(collection):
    for source in generated(collection, 7, 30):
        data = Data(source.load())
        assert 0.55 <= data.inliers.mean() <= 0.92
        assert data.dataset.points.shape == source.shape()
        assert 1 <= data.error_bounds.bnd1 / data.error_bounds.bnd2 < 3


def test_rows_in_a_wrong_unit():
    fit = case("wrong_unit")
    assert fit.coef == pytest.approx([1.01, 1.00, 1.02], abs=0.05)
    assert fit.outliers[70:].sum() >= 27  # The others lie on the hyperplane by chance.
    assert fit.outliers[:70].sum() <= 1


def test_wild_cells(caplog):
    fit = case("bad_cells")
    assert fit.coef == pytest.approx([0.975] * 4, abs=0.03)
    assert fit.outliers.sum() == 30
    assert not caplog.text


def test_a_masked_group_with_leverage():
    fit = case("masked_six")
    assert fit.coef[0] == pytest.approx(0.47, abs=0.01)
    assert np.flatnonzero(fit.outliers).tolist() == list(range(54, 60))


def test_a_clean_curve_gets_a_term_to_try_and_no_flags(caplog):
    assert not case("curved_calibration").outliers.any()
    assert "A line does not fit" in caplog.text
    assert "I(conc**2)" in caplog.text
    assert len(caplog.records) == 1


@pytest.mark.parametrize("method", ["auto", "ols", "mm", "fast-lts"])
@pytest.mark.parametrize(
    ("curve", "term"),
    [
        (lambda a, b: a + b + 0.3 * a**2, "I(a**2)"),
        (lambda a, b: a + 20 * np.log(b), "log(b)"),
        (lambda a, b: a * b, "a:b"),
    ],
)
def test_the_term_that_is_named_cures_the_misfit(method, curve, term, caplog):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.uniform(0.3, 10, (150, 2)), columns=["a", "b"])
    table["y"] = curve(table.a, table.b) + 0.2 * random.normal(size=150)
    hpfit.fit(table[["a", "b"]], table.y, method=method)
    assert f"the term {term} " in caplog.text
    caplog.clear()
    assert hpfit.fit_formula(f"y ~ a + b + {term}", table).scale < 0.25
    assert not caplog.text


def test_fresh_calibration_curves_are_told_from_outliers(caplog):
    random = np.random.default_rng(0)
    for _ in range(20):
        caplog.clear()
        errors = random.standard_normal(30)
        fit = hpfit.fit(STANDARDS, 10 * STANDARDS - 0.002 * STANDARDS**2 + 2 * errors)
        assert "A line does not fit" in caplog.text
        assert not fit.outliers[np.abs(errors) < 3.09].any()  # The cutoff of normal errors.


def test_a_remote_cluster_is_no_curve(caplog):
    random = np.random.default_rng(0)
    for distance in (5, 10, 30, 100):
        x = np.append(random.normal(size=80), random.normal(distance, 0.3, 20))
        fit = hpfit.fit(x, np.where(np.arange(100) < 80, 5 * x, 0) + random.normal(size=100))
        assert fit.outliers[80:].all()
    assert "curve" not in caplog.text


@pytest.mark.parametrize("method", ["auto", "fast-lts", "fast-rcs", "cb"])
def test_no_level_is_rejected_whole_in_silence(method, caplog):
    random = np.random.default_rng(0)
    for _ in range(6):
        caplog.clear()
        X = np.column_stack([random.normal(size=60), np.arange(60) < 4])
        y = X @ [1, 30] + random.normal(size=60) * np.where(X[:, 1], 40, 1)
        lost = hpfit.fit(X, y, method=method).outliers[:4].all()
        assert lost == ("no kept row supports that coefficient" in caplog.text)


def test_a_baseline_level_is_not_rejected_whole_in_silence():
    random, level = np.random.default_rng(0), np.repeat([0, 1, 2], [4, 30, 30])
    X = np.column_stack([random.normal(size=64), level == 1, level == 2])
    y = X @ [1, 2, 3] + random.normal(size=64) * np.where(level, 1, 40)
    flagged = replace(fit_with(METHODS["ols"], X, y, {}), outliers=level == 0)
    fitted = Fitted(sample_of(X, y, True), "auto", {}, flagged, np.arange(3))
    assert "no kept row supports that coefficient" in dict(about_fit(fitted))["levels"]


def test_large_data_keep_out_the_outliers_that_overlap_the_inliers():
    random, bad = np.random.default_rng(0), np.arange(6000) < 2100
    X = random.normal(size=(6000, 3))
    y = X @ [3, 3, 3] + random.normal(size=6000) + bad * random.normal(6, 1.5, 6000)
    assert hpfit.fit(X, y).intercept == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize(("rows", "place"), [(50, 0), (50, 2), (200, 2), (200, 4)])
def test_a_third_of_the_rows_at_one_point_near_a_line(rows, place):
    crowd, found = np.arange(rows) < 0.35 * rows, []
    for random in map(np.random.default_rng, range(10)):
        x, errors = np.where(crowd, 0.01, 1.0) * random.normal(size=(2, rows))
        x[crowd] += place
        found.append(hpfit.fit(x, x + errors + 5 * crowd).outliers[crowd].all())
    assert sum(found) >= 9


def test_a_good_row_rejected_beside_a_cluster_does_not_make_it_a_curve():
    for random in map(np.random.default_rng, range(10)):
        cluster = np.arange(100) < 15
        x = np.where(cluster, random.normal(8, 0.05, 100), random.normal(size=100))
        y = x + np.where(cluster, random.normal(12, 0.05, 100), random.normal(size=100))
        rejected = cluster | (np.arange(100) == 15 + np.abs(y - x)[15:].argmax())
        assert find_bend(np.column_stack([x, y]), ~rejected, True, among_kept=False) is None
