import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.methods import METHODS
from hpfit.methods.running import fit_with
from hpfit_cli.collections.catalogue import olive_sets
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generated import Generated, generated
from hpfit_cli.experiments.planning.truth_protocol import picked_responses
from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.metrics import coefficients, errors, flags, papers
from hpfit_cli.metrics.views import Data, MissingError


def plane(coef, intercept=0.0, outliers=()):
    return SimpleNamespace(
        coef=np.array(coef, float), intercept=intercept, outliers=np.array(outliers)
    )


def test_olive_bounds():
    expected = [267949.04, 1349112.97, 18.140124, 23144.346, 0.00218547, 0.00055517]
    bounds = [Data(each.load()).error_bounds.bnd2 for each in olive_sets()]
    assert bounds == pytest.approx(expected, rel=1e-5)


def test_general_bounds_and_lts_star(score):
    dataset = Generated("cos", 0, 1).load()
    inliers = dataset.points[dataset.inliers]
    normal, offset = dataset.true_plane
    bounds = Data(dataset).error_bounds
    assert bounds.bnd1 == pytest.approx(((offset + inliers @ normal) ** 2).sum())
    assert bounds.bnd2 == pytest.approx(np.linalg.svd(inliers - inliers.mean(axis=0))[1][-1] ** 2)
    expected = np.sort((dataset.points[:, 0] + 3) ** 2)[: len(inliers)].sum()
    axis = plane(np.eye(len(normal))[0], 3.0)
    assert score(papers.lts_star, dataset, axis) == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("shift", [0, 1e6])
def test_zero_is_judged_on_the_scale_of_the_data(score, unit, shift):
    def ratio(dataset, fit):
        """As the papers' tables have it, which the metric R must equal."""
        _, least, zero = Data(dataset).error_bounds
        tabled = float(ratio_of(score(papers.lts_star, dataset, fit), least, zero))
        tabled = None if np.isnan(tabled) else tabled
        if tabled is None:
            with pytest.raises(MissingError, match="only one"):
                score(errors.trimmed_ratio, dataset, fit)
        else:
            assert score(errors.trimmed_ratio, dataset, fit) == tabled
        return tabled

    points = (np.random.default_rng(0).normal(size=(12, 8)) + shift) * unit
    exact = Dataset(points, np.arange(12) < 8, regression=False)
    through_others = replace(hpfit.fit(points[2:10], method="pca"), outliers=~exact.inliers)
    assert ratio(exact, through_others) == 1
    assert ratio(exact, hpfit.fit(points, method="pca")) is None
    noisy = replace(exact, inliers=np.arange(12) < 10)
    assert ratio(noisy, hpfit.fit(points, method="pca")) not in (None, 1)


def test_the_response_of_lowest_lts_star_is_picked(score):
    dataset = Generated("cos", 0, 3).load()
    fit = hpfit.fit(dataset.points, method="ols", coverage=2)
    candidates = [plane(row[:-1], row[-1]) for row in fit.details["candidates"]]
    lowest = min(score(papers.lts_star, dataset, each) for each in candidates)
    assert score(papers.lts_star, dataset, fit) > lowest
    answer = fit_with(METHODS["ols"], dataset.points, None, {"coverage": 2})
    picked, _ = picked_responses(dataset, answer)
    assert score(papers.lts_star, dataset, picked) == pytest.approx(lowest)


@pytest.mark.parametrize("collection", ["cos", "bm-small"])
def test_gamma_is_the_methods_own(score, collection):
    dataset = Generated(collection, 0, 1).load()
    fit = hpfit.fit(*dataset.arguments(), method="cbq", coverage=0.7)
    assert score(papers.gamma, dataset, fit, coverage=0.7) == pytest.approx(fit.objective)


def test_the_built_in_metrics_on_a_worked_example(score):
    x, y = np.arange(5.0), np.array([1, -1, -1, 1, 50.0])
    held_out = {"X_test": [[10.0], [20.0]], "y_test": [13.0, 19.0]}
    truth = (np.zeros(1), 0.0)
    line = Dataset(np.c_[x, y], x < 4, True, truth, extras=held_out)
    fit = plane([1.0], outliers=[False, True, False, False, False])
    assert score(errors.inlier_error, line, fit) == pytest.approx((1 + 4 + 9 + 4) / 4)
    assert score(errors.held_out_error, line, fit) == 2
    assert score(coefficients.coef_error, line, fit) == 1
    assert score(coefficients.angle, line, fit) == pytest.approx(45)
    assert (score(flags.missed, line, fit), score(flags.false_flags, line, fit)) == (1, 0.25)


def test_a_normal_has_no_sign(score):
    cloud = Dataset(np.eye(2), None, False, (np.array([0.0, 1.0]), 0.0))
    tilted = plane([np.sin(1e-9), -np.cos(1e-9)])
    assert score(coefficients.angle, cloud, tilted) == pytest.approx(np.degrees(1e-9))
    assert score(coefficients.coef_error, cloud, tilted) == pytest.approx(1e-9)


def test_both_rules_for_the_response_share_one_fit(cli, write, stored):
    methods = [
        {"method": "ols", "label": rule, "uses_truth": [rule]}
        for rule in ("pick-response", "pick-response-by-inliers")
    ]
    config = {"data": [{"collection": "cos", "datasets": 20}], "methods": methods}
    config["contests"] = {"theirs": [each["label"] for each in methods[::-1]]}
    cli("run", write("my.yaml", json.dumps(config)))
    assert len(stored("SELECT key FROM fits")) == 20
    ours = pd.read_csv("results/my.fits.csv").set_index(["method", "dataset"]).lts_star
    same = 0
    for source in generated("cos", 0, 20):
        dataset = source.load()
        candidates = hpfit.fit(dataset.points, method="ols").details["candidates"]
        squares = (candidates[:, :-1] @ dataset.points.T + candidates[:, -1:]) ** 2
        trimmed = np.sort(squares)[:, : dataset.inliers.sum()].sum(axis=1)
        nearest = trimmed[squares[:, dataset.inliers].sum(axis=1).argmin()]
        assert ours["pick-response", source.name] == pytest.approx(trimmed.min())
        assert ours["pick-response-by-inliers", source.name] == pytest.approx(nearest)
        same += nearest == trimmed.min()
    assert same < 20
    assert f"theirs,lowest,{same}," in Path("results/my.csv").read_text("utf-8")
