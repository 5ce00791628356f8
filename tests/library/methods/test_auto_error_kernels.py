"""The kernels of `auto`'s error model, against their definitions."""

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import ndtri, xlogy

from hpfit.answer import Tail
from hpfit.methods.auto.kernels import errors as kernels
from hpfit.methods.auto.tails import fit_student, tail_weights


@pytest.mark.parametrize("digits", [-1, 0, 9])
def test_normal_scores_run_between_those_of_mean_ranks(digits):
    places = np.random.default_rng(0).normal(size=60).round(digits)
    ordered, ranks = np.sort(places[:40]), np.array([0, 0, 1, 5, 20, 34, 38, 39])
    knots, scores, along = kernels.normal_scores(places, ordered, ranks, ndtri(np.arange(80) / 80))
    assert knots.tolist() == np.unique(ordered[ranks]).tolist()
    assert scores == pytest.approx(ndtri(np.unique(stats.rankdata(ordered)[ranks] - 0.5) / 40))
    assert along == pytest.approx(np.interp(places, knots, scores))


def test_trends_are_partial_correlations_and_none_without_variation():
    random = np.random.default_rng(0)
    scores, rows = random.normal(size=(5, 80)), random.random(80) < 0.7
    scores[0, rows] = 2.0
    basis, sizes = np.vstack([np.ones(80), scores[:2]]), random.random(80) + scores[2] / 9
    table, given = np.vstack([scores[2:], sizes])[:, rows].T, basis[:, rows].T
    left = table - given @ np.linalg.lstsq(given, table, rcond=None)[0]
    expected = [0, 0, *np.corrcoef(left.T)[-1, :-1] * rows.sum() ** 0.5]
    assert kernels.partial_trends(scores, basis, sizes, rows) == pytest.approx(expected, abs=1e-6)
    assert not kernels.partial_trends(scores, basis, np.ones(80), rows).any()


def test_a_scoring_step_regresses_the_clipped_excesses():
    random = np.random.default_rng(0)
    basis, sizes = random.normal(size=(3, 50)), random.lognormal(size=50)
    rows, factors, relative = random.random(50) < 0.8, np.zeros(3), sizes.copy()
    kernels.scoring_step(basis, sizes, rows, 2.0, 0.5, factors, relative)
    whole = np.linalg.lstsq(basis.T[rows], np.minimum(sizes[rows], 2) - 1, rcond=None)[0]
    assert factors == pytest.approx(whole / 2)
    assert relative == pytest.approx(sizes / np.exp(factors @ basis))


@pytest.mark.parametrize("power", [1.0, 0.4, 1.6])
@pytest.mark.parametrize("gross", [[], [-40, 25, 30, 60]])
def test_the_cut_is_the_likeliest_of_all(power, gross):
    errors = np.sort(np.append(np.random.default_rng(0).normal(size=40), gross))
    logs, sound, above = np.log1p(np.abs(errors)), np.abs(errors) < 2, errors >= 0
    normal = stats.yeojohnson(errors, power)
    distances = np.abs(normal - normal[sound].mean())
    order, stretches = distances.argsort(), (power - 1) * np.copysign(logs, errors)

    def cut(count):
        inner, outer = order[:count], order[count:]
        scatter = logs[outer].var() * len(outer) if len(outer) else 0.0
        breadth = np.sqrt((scatter + 3 * 0.5**2) / (len(outer) + 3))
        groups = np.array([count, above[outer].sum(), (~above)[outer].sum()])
        nats = count * stats.norm.entropy(scale=normal[inner].std()) - stretches[inner].sum()
        nats += len(outer) * stats.norm.entropy(scale=breadth) + logs[outer].sum()
        nats -= xlogy(groups, groups).sum()
        reach = np.append(distances[order], np.inf)[count - 1 : count + 1].mean()
        return nats, count, normal[inner].mean(), normal[inner].var(), reach

    found = kernels.likeliest_cut(errors, logs, sound, 23, 1e-9, 3, 0.5, power, 2 - power)
    assert found == pytest.approx(min(map(cut, range(23, len(errors) + 1))))


def test_tail_weights_follow_the_side_and_fade():
    weights = tail_weights(Tail(2.0, 2.0, 1.0, 4.0, 0.0), np.array([-5.0, -2.0, 2.0, 4.0]))
    assert weights == pytest.approx([0, 0.75**2 / 2.25, 0.75**2 / 6, 0])


@pytest.mark.parametrize("rows", [100, 700])
def test_students_fit_is_the_likeliest_and_leaves_what_no_row_fixes(rows):
    random = np.random.default_rng(0)
    X = np.column_stack([np.ones(rows), random.normal(size=(rows, 2)), np.zeros(rows)])
    y, start = X.sum(axis=1) + random.standard_t(3, rows), np.array([0.0, 0.0, 0.0, 7.0, -1.0])
    vector, tail = fit_student(np.column_stack([X, y]), start, Tail(3.0, 1.0, 1.0, 1e9, 0.0), 0.0)
    best = optimize.minimize(
        lambda beta: -stats.t.logpdf(y - X[:, :3] @ beta, 3, scale=tail.scale).sum(), np.ones(3)
    )
    assert vector == pytest.approx([*best.x, 7, -1], abs=2e-3)
    assert not start[:3].any()
