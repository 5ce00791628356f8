import dataclasses
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import hpfit
from hpfit.core import threads

RANDOM = np.random.default_rng(0)
X = RANDOM.integers(0, 50, (30, 3)).astype(float)
Y = X.sum(axis=1) + RANDOM.integers(0, 4, 30)


def with_value(array, index, value):
    changed = array.copy()
    changed[index] = value
    return changed


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((with_value(X, (4, 1), np.nan), Y), {}, r"X\[4, 1\] is nan"),
        ((X, with_value(Y, 7, -np.inf)), {}, r"y\[7\] is -inf"),
        ((with_value(X, (0, 0), 1e300), Y), {}, r"X\[0, 0\] is 1e\+300"),
        ((X, Y[:-1]), {}, "each of the 30 rows"),
        ((X[:3], Y[:3]), {}, "at least 4 rows for 4 columns, and there are 3"),
        ((X[:0], Y[:0]), {}, "there are 0"),
        ((X[:, :0], Y), {}, "at least one predictor"),
        ((X[:, :1],), {}, "2 columns or more"),
        ((Y,), {}, "rows and columns"),
        ((None,), {}, "X"),
        (([["a", "b"]] * 3,), {}, "only real numbers"),
        (([[1, 2], [3]],), {}, "only real numbers"),
        ((X * 1j, Y), {}, "complex"),
        ((np.ma.masked_greater(X, 40), Y), {}, "masked"),
        ((X, Y), {"method": "olss"}, "Did you mean 'ols'"),
        ((X,), {"method": "cbreg"}, "needs a response"),
        ((X, Y), {"method": "cbgen"}, "takes no response"),
        ((X, Y), {"method": "cb", "coverage": 0.5}, "no option 'coverage'"),
        ((X, Y), {"method": "ols", "coverage": 0.5}, "no option 'coverage' in a regression"),
        ((X,), {"method": "ols", "coverage": 31}, "31 rows, of 30"),
        ((X,), {"method": "ols", "coverage": 1.5}, "coverage must be"),
        ((X, Y), {"timelimit": 1}, "Did you mean 'time_limit'"),
        ((X, Y), {"time_limit": 0}, "positive"),
        ((X, Y), {"time_limit": float("nan")}, "positive"),
        ((X, Y), {"seed": -1}, "seed must be"),
        ((X, Y), {"fit_intercept": "no"}, "True or False"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(hpfit.InputError, match=message) as caught:
        hpfit.fit(*arguments, **options)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    "convert",
    [
        lambda array: array.astype(np.int16),
        lambda array: array.astype(np.float32),
        lambda array: array.tolist(),
        lambda array: np.repeat(array, 2, axis=0)[::2],
        np.asfortranarray,
        pd.DataFrame,
    ],
)
def test_any_kind_of_array_gives_the_same_fit(convert):
    assert hpfit.fit(convert(X), convert(Y)).coef.tolist() == hpfit.fit(X, Y).coef.tolist()
    assert hpfit.fit(convert(X)).coef.tolist() == hpfit.fit(X).coef.tolist()


def test_one_predictor_may_be_a_vector():
    fit = hpfit.fit([0, 1, 2, 3], [1, 3, 5, 7], method="ols")
    assert (fit.coef.tolist(), fit.intercept) == (pytest.approx([2]), pytest.approx(1))


def test_aliases_name_the_same_method():
    assert (
        hpfit.fit(X, Y, method="CBreg").coef.tolist() == hpfit.fit(X, Y, method="cb").coef.tolist()
    )
    assert hpfit.fit(X, method="cbgen").coef.tolist() == hpfit.fit(X, method="cb").coef.tolist()


def test_a_fit_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        hpfit.fit(X, Y).intercept = 0


def test_the_common_outlier_rule():
    y = with_value(Y, 3, 400)
    fit = hpfit.fit(X, y, method="ols")
    errors = np.abs(y - fit.intercept - X @ fit.coef)
    assert fit.outliers.tolist() == (errors > 2.5 * 1.4826 * np.median(errors)).tolist()
    assert fit.outliers[3]


def test_overlapping_fits_give_blas_its_threads_back(monkeypatch):
    def blas_threads():
        return {own["num_threads"] for own in threadpool_info() if own["user_api"] == "blas"}

    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    threads._libraries.cache_clear()
    with threadpool_limits(2, "blas"):
        before, first, second = blas_threads(), ExitStack(), ExitStack()
        first.enter_context(threads.without_blas_threads())
        second.enter_context(threads.without_blas_threads())
        first.close()
        assert blas_threads() == {1}
        second.close()
        assert blas_threads() == before


def test_the_command_has_the_librarys_version(cli):
    assert cli("--version").stdout.endswith(f", version {hpfit.__version__}\n")
