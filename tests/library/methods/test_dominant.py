"""`dominant` and `segment`, on scenes whose planes are known."""

import logging
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.random import RandomState
from scipy.stats import special_ortho_group

import hpfit
from hpfit.methods.dominant.kernels import draw_normals
from hpfit_cli.collections.generated import generated
from hpfit_cli.collections.generators.scenes import SCENES, SceneGenerator, in_clutter, room, street


def dominant(*data, **options):
    return hpfit.fit(*data, method="dominant", **options)


def score(fit, own):
    least = np.linalg.eigvalsh(np.cov(own.T, bias=True))[0]
    return np.sqrt(np.square(own @ fit.coef + fit.intercept).mean() / least)


def scene(build, rows=2000, seed=0):
    data = SceneGenerator(rows, 3, build).draw(RandomState(seed))
    return data.points, data.inliers


def bare_room():
    """A floor of 80 rows, and two walls of 60."""
    random = RandomState(0)
    points = random.uniform(size=(200, 3)) * [4, 4, 3]
    points[:80, 2] = points[80:140, 0] = points[140:, 1] = 0
    return points + 0.005 * random.standard_normal(points.shape)


@pytest.mark.parametrize("kind", range(len(SCENES)))
def test_it_finds_the_fullest_plane_of_each_scene(kind):
    data = SCENES[kind].draw(RandomState(7))
    fit = dominant(data.points)
    assert score(fit, data.points[data.inliers]) < 1.1
    assert fit.outliers[data.inliers].mean() < 0.08
    assert fit.details["share"] == (~fit.outliers).mean()
    own = fit.residuals[data.inliers]
    assert 0.8 * 1.4826 * np.median(np.abs(own)) < fit.scale < 1.2 * own.std()


@pytest.mark.parametrize("share", [0.7, 0.9, 1.0])
def test_a_majority_needs_no_background(share):
    points, on, _, _ = in_clutter(RandomState(0), 300, 3, share)
    assert score(dominant(points), points[on]) < 1.02


@pytest.mark.parametrize("kind", ["uniform", "normal", "exponential", "clump", "pole", "grid"])
def test_it_says_when_there_is_no_plane(kind, caplog):
    random = RandomState(0)
    points = getattr(random, kind, random.uniform)(size=(1000, 3))
    if kind in ("clump", "pole"):
        points[:400, kind == "pole" :] = random.normal(0.5, 0.01, (400, 3 - (kind == "pole")))
    points = np.floor(10 * points) if kind == "grid" else points
    fit = dominant(points, n_starts=4096)
    assert (fit.details["found"], fit.details["share"], fit.outliers.all()) == (False, 0, True)
    assert "No hyperplane stands out" in caplog.text
    assert "No hyperplane stands out" in str(fit.summary())
    assert hpfit.segment(points, n_starts=4096) == []


@settings(max_examples=10)
@given(st.integers(0, 1000), st.floats(-6, 6))
def test_it_follows_a_shift_a_rotation_and_a_change_of_unit(seed, power):
    points, _ = scene(room, 600, seed)
    unit, turn = 10.0**power, special_ortho_group.rvs(3, random_state=seed)
    first, second = dominant(points), dominant(unit * (points @ turn + [5e3, -40, 7]))
    assert (first.outliers == second.outliers).all()
    assert np.abs(second.residuals) / unit == pytest.approx(np.abs(first.residuals), abs=1e-7)


@pytest.mark.parametrize("regression", [True, False])
@pytest.mark.parametrize("intercept", [True, False])
def test_a_draw_passes_through_enough_rows(regression, intercept):
    random = np.random.default_rng(0)
    points, normals = random.normal(size=(30, 5)), np.empty((20, 5))
    draws = np.column_stack([np.arange(20), 7 * np.arange(20), np.resize([1, 4], 20)])
    draw_normals(points, draws, random.integers(30, size=300), regression, intercept, normals)
    errors = normals @ points.T - intercept * (normals * points[:20]).sum(axis=1, keepdims=True)
    assert ((np.abs(errors) < 1e-9).sum(axis=1) == 4 + intercept).all()


def test_a_cambered_road_is_one_plane_and_two_layers_are_two():
    points, on = scene(street, 4000)
    points[on, 2] = 0.03 * np.abs(points[on, 1]) + RandomState(0).normal(0, 0.02, on.sum())
    assert score(dominant(points), points[on]) < 1.1

    points = RandomState(0).uniform(size=(2000, 3))
    points[:1500, 2] = RandomState(1).normal(0.3 + 0.1 * (np.arange(1500) < 600), 0.01)
    heights = [-fit.intercept - fit.coef[:2].sum() / 2 for fit in hpfit.segment(points)]
    assert heights == pytest.approx([0.3, 0.4], abs=0.003)


@pytest.mark.parametrize("fault", ["failed readings", "far returns", "wild value"])
def test_a_sensors_faults_do_not_move_it(fault):
    points, on = scene(room)
    extra = {
        "failed readings": np.full((2000, 3), 1.5),
        "far returns": RandomState(0).normal(0, 1e4, (100, 3)),
        "wild value": np.full((1, 3), 1e30),
    }[fault]
    assert score(dominant(np.vstack([points, extra])), points[on]) < 1.02


def test_an_exact_plane_has_no_scale():
    points, on, _, _ = in_clutter(RandomState(0), 300, 3, 0.3, noise=0.0)
    fit = dominant(points)
    assert (fit.scale, (fit.outliers == ~on).all()) == (0, True)


def test_a_regression_of_a_minority_with_a_factor():
    random = RandomState(0)
    frame = pd.DataFrame({"x": random.uniform(0, 1e4, 900), "g": random.choice(["a", "b"], 900)})
    y = random.uniform(-20, 50, 900)
    y[:300] = (1 + 0.002 * frame.x + 5 * (frame.g == "b") + random.normal(0, 0.2, 900))[:300]
    fit = dominant(frame, y)
    assert [fit.intercept, *fit.coef] == pytest.approx([1, 0.002, 5], rel=0.05)
    assert fit.scale == pytest.approx(0.2, rel=0.15)


def test_a_threshold_decides_which_rows_are_on_it():
    points, on = scene(room)
    fit = dominant(points, threshold=0.05)
    assert (fit.outliers == (np.abs(fit.residuals) > 0.05)).all()
    assert score(fit, points[on]) < 1.02


@pytest.mark.parametrize("angle", [None, 0, 2])
@pytest.mark.parametrize("threshold", [None, 0.03])
def test_a_normal_asks_for_a_lesser_plane(angle, threshold):
    fit = dominant(scene(room)[0], normal=[0, -3, 0], max_angle=angle, threshold=threshold)
    assert [*fit.coef, fit.intercept] == pytest.approx([0, 1, 0, -4], abs=0.005)
    assert fit.coef[1] >= np.cos(np.radians(15 if angle is None else angle)) - 1e-12


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"normal": [0, 1]}, "2 entries"),
        ({"normal": [0, 0, 0]}, "must be a direction"),
        ({"normal": "up"}, "real numbers"),
        ({"max_angle": 5}, "needs a normal"),
        ({"normal": [0, 0, 1], "max_angle": 91}, "0 to 90"),
        ({"threshold": 0}, "positive"),
        ({"coverage": 0.3}, "no option 'coverage'"),
    ],
)
@pytest.mark.parametrize("function", [dominant, hpfit.segment])
def test_bad_options_are_named(function, options, message):
    with pytest.raises(hpfit.InputError, match=message):
        function(bare_room(), **options)


def test_segment_gives_each_row_to_one_plane():
    points = bare_room()
    planes = hpfit.segment(pd.DataFrame(points, columns=list("xyz")))
    on = np.array([~fit.outliers for fit in planes])
    assert on.sum(axis=1) == pytest.approx([80, 60, 60], abs=2)
    assert on.sum(axis=0).max() == 1
    assert sorted(fit.coef.argmax() for fit in planes) == [0, 1, 2]
    floor = pickle.loads(pickle.dumps(planes[0]))
    assert floor.intervals().loc["z", "estimate"] == pytest.approx(1, abs=1e-4)
    with pytest.raises(hpfit.InputError, match="several planes"):
        floor.intervals(bootstrap=20)
    assert len(hpfit.segment(points, planes=2)) == 2
    assert [fit.status for fit in hpfit.segment(points, time_limit=1e-9)] == ["time_limit"]


@pytest.mark.parametrize(
    ("build", "shares"), [(room, [0.35, 0.25, 0.2, 0.1]), (street, [0.35, 0.2, 0.15])]
)
def test_segment_stops_when_only_clutter_is_left(build, shares):
    planes = hpfit.segment(scene(build, 5000)[0], n_starts=4096)
    assert [fit.details["share"] for fit in planes] == pytest.approx(shares, abs=0.02)


def test_auto_names_dominant_only_when_it_needs_it(caplog):
    caplog.set_level(logging.WARNING)
    random = RandomState(0)
    for errors in (random.normal(size=300), random.standard_t(2, 300), random.uniform(size=300)):
        X = random.normal(size=(300, 2))
        hpfit.fit(X, X.sum(axis=1) + errors)
        hpfit.fit(X, np.round(X.sum(axis=1) + errors))
        hpfit.fit(np.column_stack([X, errors]))
    assert "dominant" not in caplog.text
    hpfit.fit(bare_room())
    assert "'dominant'" in caplog.text


@pytest.mark.parametrize("method", ["fast-lts", "lts-sampled", "lqs-sampled"])
@pytest.mark.parametrize("regression", [True, False])
def test_the_outlier_rule_follows_a_small_coverage(method, regression):
    points = bare_room()
    data = (points[:, :2], points[:, 2]) if regression else (points,)
    flagged = hpfit.fit(*data, method=method, coverage=0.35).outliers
    assert flagged[points[:, 2] > 0.03].all()
    assert flagged[:80].sum() <= 4


def test_a_small_coverage_still_keeps_clean_rows():
    random = RandomState(0)
    x = random.normal(size=300)
    fit = hpfit.fit(x, x + random.normal(size=300), method="lts-sampled", coverage=0.3)
    assert fit.outliers.mean() < 0.05


def test_a_centres_outlier_rule_follows_a_small_coverage():
    random = RandomState(0)
    points = np.vstack([random.normal(0, 0.1, (70, 2)), random.uniform(2, 30, (130, 2))])
    flagged = hpfit.locate(points, coverage=0.3).outliers
    assert flagged[70:].all()
    assert flagged[:70].sum() <= 5


def test_a_thick_slab_of_clutter_is_not_cleared_away_as_a_clump():
    data = generated("scenes", 0, 1, [6])[0].load()
    assert score(dominant(data.points), data.points[data.inliers]) < 1.1


def test_clutter_between_planes_is_no_plane():
    random = RandomState(0)
    points = random.uniform(size=(6000, 3)) * [40, 40, 2]
    points[:3600, 2] = random.normal(np.repeat([0.6, 1.0], 1800), 0.04)
    assert len(hpfit.segment(points, n_starts=2048)) == 2
