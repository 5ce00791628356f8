"""Planes that a sensor made, which must not be found; and true ones that look like them."""

import logging

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import special_ortho_group

import hpfit
from hpfit_cli.collections.generated import generated
from hpfit_cli.metrics.views import Data

TURNS = [np.eye(3), special_ortho_group.rvs(3, random_state=0)]
as_it_is_and_turned = pytest.mark.parametrize("turn", TURNS, ids=["as it is", "turned"])


def dominant(points, **options):
    return hpfit.fit(points, method="dominant", **options)


def segment(points, **options):
    return hpfit.segment(points, n_starts=2048, **options)


def degrees(fit, normal):
    return np.degrees(np.arccos(min(abs(fit.coef @ normal) / np.linalg.norm(normal), 1)))


def wall(noise, slope=0.005, seed=0):
    random = np.random.default_rng(seed)
    x, y = random.uniform(-400, 400, (2, 2000))
    return np.column_stack([x, y, np.round(1200 + slope * x + random.normal(0, noise, 2000))])


def pipe(random, rows=2000, radius=0.2):
    angles, radii = random.uniform(0, 2 * np.pi, rows), random.normal(radius, 0.002, rows)
    return np.c_[radii * np.cos(angles), radii * np.sin(angles), random.uniform(size=rows)]


@as_it_is_and_turned
@pytest.mark.parametrize(("noise", "slope"), [(0.7, 0.005), (0.3, 0.0), (0.0, 0.005)])
def test_the_levels_of_a_rounded_wall_are_one_plane(noise, slope, turn):
    points = wall(noise, slope) @ turn
    (fit,) = segment(points)
    assert degrees(fit, [-slope, 0, 1] @ turn) < 0.02
    assert fit.details["share"] > 0.99
    spread = np.std(wall(noise, slope) @ [-slope, 0, 1])
    assert fit.scale == pytest.approx(max(spread, np.sqrt(1 / 12)), rel=0.05)


@pytest.mark.parametrize("method", ["dominant", "dpcp"])
def test_one_fit_takes_the_next_levels_too(method):
    fit = hpfit.fit(wall(0.7) @ TURNS[1], method=method)
    assert fit.outliers.mean() < 0.02
    assert fit.scale == pytest.approx(0.757, rel=0.06)


def test_a_face_of_a_model_is_exact_and_so_are_two_layers():
    random = np.random.default_rng(0)
    box = random.uniform(size=(1800, 3)) * [4, 3, 2]
    for face, rows in enumerate(np.split(box, 6)):
        rows[:, face // 2] = face % 2 * [4, 3, 2][face // 2]
    for points, count in ((box, 6), (box[1200:], 2)):
        assert [fit.scale for fit in segment(points)] == [0] * count


def test_a_grid_of_pixels_does_not_thicken_a_plane():
    random = np.random.default_rng(0)
    x, y = np.indices((50, 50)).reshape(2, -1)
    z = 0.5 * x + 0.2 * y + random.normal(0, 0.01, 2500) + (x > 34) * random.uniform(1, 9, 2500)
    assert dominant(np.c_[x, y, z]).scale == pytest.approx(0.009, rel=0.15)


@pytest.mark.parametrize("method", ["auto", "dominant", "dpcp"])
@pytest.mark.parametrize("regression", [True, False])
def test_pixels_without_a_return_support_nothing(method, regression, caplog):
    caplog.set_level(logging.INFO)
    random = np.random.default_rng(0)
    x, y = random.uniform(-1, 1, (2, 1000))
    returned = random.uniform(size=1000) > 0.6
    points = np.c_[x, y, 2 + 0.3 * x + random.normal(0, 0.004, 1000)] * returned[:, np.newaxis]
    fit = hpfit.fit(*((points[:, :2], points[:, 2]) if regression else (points,)), method=method)
    assert fit.coef[0] / (1 if regression else -fit.coef[2]) == pytest.approx(0.3, abs=0.003)
    assert fit.outliers[~returned].all()
    assert f"{np.sum(~returned)} rows are repeats of a point" in caplog.text


def test_replicates_are_no_heap():
    x = np.repeat(np.arange(5.0), [60, 30, 20, 10, 10])
    assert "repeated" not in hpfit.fit(x, np.round(x + np.sin(np.arange(130)))).details


@as_it_is_and_turned
def test_the_rings_of_a_lidar_on_a_round_wall_are_no_planes(turn):
    around, rise = np.meshgrid(np.linspace(0, 2 * np.pi, 200), np.radians(np.arange(-15, 16, 2)))
    rays = np.stack([np.cos(around) * np.cos(rise), np.sin(around) * np.cos(rise), np.sin(rise)])
    ranges = np.minimum(15 / np.cos(rise), 1.7 / np.maximum(-np.sin(rise), 1e-9))
    ranges += np.random.default_rng(0).normal(0, 0.02, ranges.shape)
    (ground,) = segment((rays * ranges).reshape(3, -1).T @ turn)
    assert abs(ground.intercept) == pytest.approx(1.7, abs=0.01)


def test_a_hoop_in_clutter_is_no_plane_but_a_measured_circle_is():
    random = np.random.default_rng(0)
    angles = random.uniform(0, 2 * np.pi, 600)
    hoop = np.c_[np.cos(angles), np.sin(angles), 0 * angles] + random.normal(0, 0.004, (600, 3))
    assert degrees(dominant(hoop), [0, 0, 1]) < 0.1
    assert not segment(np.vstack([hoop, random.uniform(-1.5, 1.5, (1400, 3))]))


@pytest.mark.parametrize("threshold", [None, 0.006])
def test_a_pipe_and_a_ball_have_no_planes_but_their_floor_is_one(threshold):
    random = np.random.default_rng(0)
    ball = random.normal(size=(1500, 3))
    ball *= (random.normal(0.3, 0.002, 1500) / np.linalg.norm(ball, axis=1))[:, np.newaxis]
    floor = random.uniform(-1, 2, (400, 3)) * [1, 1, 0] + random.normal(0, 0.002, (400, 3))
    points = np.vstack([pipe(random), ball + np.array([1, 1, 0.3]), floor])
    assert degrees(dominant(points, threshold=threshold), [0, 0, 1]) < 0.1
    if threshold is None:
        assert len(segment(points)) == 1
        assert not segment(pipe(random))


@settings(max_examples=8)
@given(st.integers(0, 1000), st.floats(0, 3))
def test_a_long_narrow_cloud_keeps_its_plane(seed, power):
    random = np.random.default_rng(seed)
    points = random.uniform(size=(1000, 3))
    points[:400, 2] = random.normal(0.5, 0.003, 400)
    assert degrees(dominant(points * [10**power, 1, 1]), [0, 0, 1]) < 0.5


@pytest.mark.parametrize("source", generated("sensors", 2, 4), ids=lambda source: source.name)
def test_a_sensors_rows_lie_on_their_planes_and_the_fullest_is_found(source):
    data = source.load()
    planes, labels = data.extras["planes"], data.extras["labels"]
    errors = (np.c_[data.points, np.ones(len(labels))] * planes[labels]).sum(axis=1)
    assert np.abs(errors[labels >= 0]).max() < 0.15
    fit, scored = dominant(data.points), Data(data)
    errors = scored.errors_from(fit.coef, fit.intercept)
    assert scored.inlier_squares(errors) < 1.1 * scored.error_bounds.bnd2
