import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit_cli.collections.catalogue import olive_sets
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generated import Generated, generated
from hpfit_cli.experiments.scoring import Scorer
from hpfit_cli.reports.results import Trial


def ratio(dataset, fit):
    scorer = Scorer(dataset)
    return Trial(
        SimpleNamespace(**scorer.bounds()), SimpleNamespace(scores=scorer.scores(fit))
    ).ratio


def test_olive_bounds():
    expected = [267949.04, 1349112.97, 18.140124, 23144.346, 0.00218547, 0.00055517]
    bounds = [Scorer(each.load()).bounds()["bnd2"] for each in olive_sets()]
    assert bounds == pytest.approx(expected, rel=1e-5)


def test_general_bounds_and_lts_star():
    dataset = Generated("cos", 0, 1).load()
    inliers = dataset.points[dataset.inliers]
    normal, offset = dataset.true_plane
    bounds = Scorer(dataset).bounds()
    assert bounds["bnd1"] == pytest.approx(((offset + inliers @ normal) ** 2).sum())
    assert bounds["bnd2"] == pytest.approx(
        np.linalg.svd(inliers - inliers.mean(axis=0))[1][-1] ** 2
    )
    axis = np.eye(len(normal))[0]
    expected = np.sort((dataset.points[:, 0] + 3) ** 2)[: len(inliers)].sum()
    assert Scorer(dataset).lts_star(axis, 3.0) == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("shift", [0, 1e6])
def test_zero_is_judged_on_the_scale_of_the_data(unit, shift):
    points = (np.random.default_rng(0).normal(size=(12, 8)) + shift) * unit
    exact = Dataset(points, np.arange(12) < 8, regression=False)
    through_others = replace(hpfit.fit(points[2:10], method="pca"), outliers=~exact.inliers)
    assert ratio(exact, through_others) == 1
    assert ratio(exact, hpfit.fit(points, method="pca")) is None
    noisy = replace(exact, inliers=np.arange(12) < 10)
    assert ratio(noisy, hpfit.fit(points, method="pca")) not in (None, 1)


def test_the_response_of_lowest_lts_star_is_picked():
    dataset = Generated("cos", 0, 3).load()
    scorer, fit = Scorer(dataset), hpfit.fit(dataset.points, method="ols", coverage=2)
    lowest = min(scorer.lts_star(row[:-1].copy(), row[-1]) for row in fit.details["candidates"])
    assert scorer.scores(fit)["lts_star"] > lowest
    picked = scorer.apply_truth(fit, ["pick-response"])
    assert scorer.scores(picked)["lts_star"] == pytest.approx(lowest)


@pytest.mark.parametrize("collection", ["cos", "bm-small"])
def test_gamma_is_the_methods_own(collection):
    dataset = Generated(collection, 0, 1).load()
    fit = hpfit.fit(*dataset.arguments(), method="cbq", coverage=0.7)
    assert Scorer(dataset).gamma(fit, 0.7) == pytest.approx(fit.objective)


@pytest.mark.usefixtures("warm_worker")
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
