"""What is said of a fit follows from what its method hands over, and not from its name."""

import numpy as np
import pytest

import hpfit
from hpfit.answer import Details

RANDOM = np.random.default_rng(0)
X = RANDOM.uniform(0, 10, (150, 2))
NOISE = RANDOM.standard_normal(150)
SHIFTED = X.sum(axis=1) + NOISE + 25 * (np.arange(150) < 20)
SPREADING = X.sum(axis=1) + 0.02 * NOISE * X.sum(axis=1) ** 2
MINE = """
import hpfit

def whole(X, y):
    return hpfit.fit(X, y, method="mm")

def bare(X, y):
    fit = whole(X, y)
    return {"coef": fit.coef, "intercept": fit.intercept, "outliers": fit.outliers}

def odd(X, y):
    return bare(X, y) | {"details": {"scale": "large", "rival": 3, "stages": [1], "start": 7}}
"""


@pytest.fixture(autouse=True)
def mine(write, monkeypatch):
    monkeypatch.syspath_prepend(write("like_mm.py", MINE).parent)


def drawn(figure):
    return [
        [line.get_xydata().tolist() for line in axes.lines]
        + [points.get_offsets().tolist() for points in axes.collections]
        for axes in figure.axes
    ]


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("y", [SHIFTED, SPREADING], ids=["shifted", "spreading"])
def test_a_users_method_that_returns_what_mm_does_is_treated_as_mm(y, width, caplog):
    given, said, fits = X.sum(axis=1, keepdims=True) if width == 1 else X, [], []
    for method in ("mm", "like_mm:whole"):
        caplog.clear()
        fits.append(hpfit.fit(given, y, method=method))
        said.append([caplog.messages[-1:], str(fits[-1].summary()).replace(method, "")])
    built_in, users = fits
    assert users.scale == built_in.scale
    assert users.intervals().equals(built_in.intervals())
    assert users.predict_interval(given).equals(built_in.predict_interval(given))
    assert said[0] == said[1]
    assert ("spread of the errors grows" in str(said[0])) == (y is SPREADING)
    assert drawn(users.plot()) == drawn(built_in.plot()) != [[]]


def test_without_mms_details_the_intervals_are_those_of_a_refit():
    whole, bare = (hpfit.fit(X, SHIFTED, method=f"like_mm:{name}") for name in ("whole", "bare"))
    assert (whole.coef == bare.coef).all()
    assert not whole.intervals().equals(bare.intervals())


def test_details_of_the_wrong_type_are_kept_and_not_relied_on():
    odd, bare = (hpfit.fit(X, SHIFTED, method=f"like_mm:{name}") for name in ("odd", "bare"))
    assert odd.details == {"scale": "large", "rival": 3, "stages": [1], "start": 7}
    assert odd.intervals().equals(bare.intervals())
    assert "Residual scale" in str(odd.summary(verbose=True))


@pytest.mark.parametrize("method", ["auto", "mm", "cb", "fast-lts", "dominant"])
def test_typed_details_give_back_the_plain_ones(method):
    plain = hpfit.fit(X, SHIFTED, method=method).details
    np.testing.assert_equal(Details.of(plain).as_dict(), plain)


def test_a_summary_speaks_of_the_search_only_if_asked_or_if_it_seeks_a_proof():
    fit, words = hpfit.fit(X, SHIFTED), ("Objective", "Not proved", "Winning start")
    assert not any(word in str(fit.summary()) for word in words)
    assert all(word in str(fit.summary(verbose=True)) for word in words)
    assert "Proved" in str(hpfit.fit(X[:30, :1], SHIFTED[:30], method="exact-lqs").summary())


def test_a_covariance_is_unknown_where_the_data_fix_no_term():
    fit = hpfit.fit(X[:, :1] * [1, 2], SHIFTED, method="like_mm:whole")
    assert fit.covariance().isna().all(axis=None)
