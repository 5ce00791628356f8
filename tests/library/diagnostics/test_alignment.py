"""Labelled values find their rows by label, or are refused."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit

DATA = pd.read_csv(Path(__file__).parent / "cases/clustered.csv")
DATA = DATA.assign(w=1.0 + DATA.index % 5, t=DATA.index * 2)
SORTED = DATA.sort_values("x")


def errors(data, **said):
    return hpfit.fit_formula("y ~ x", data, method="ols").intervals(**said)["standard_error"]


def test_clusters_in_another_order_than_the_rows():
    assert errors(SORTED, clusters=DATA.subject)["x"] == pytest.approx(0.195, abs=5e-4)


@pytest.mark.parametrize(
    "ask",
    [
        lambda of: errors(SORTED, clusters=of("subject")),
        lambda of: errors(SORTED, clusters=of(["subject"])),
        lambda of: errors(SORTED, order=of("t")),
        lambda of: hpfit.fit(SORTED[["x"]], of("y"), method="ols").residuals,
        lambda of: hpfit.fit(SORTED[["x", "subject"]], of("y"), method="ols").residuals,
        lambda of: hpfit.fit(SORTED.x, SORTED.y, weights=of("w"), method="ols").residuals,
        lambda of: hpfit.fit_formula("y ~ x", SORTED, weights=of("w"), method="ols").residuals,
        lambda of: hpfit.fit(SORTED.x.to_numpy(), SORTED.y, method="ols").covariance(of("subject")),
        lambda of: hpfit.fit(SORTED.x.to_numpy(), SORTED.y, weights=of("w"), method="ols").coef,
        lambda of: hpfit.fit({"x": SORTED.x, "w": of("w")}, of("y"), method="ols").coef,
        lambda of: hpfit.fit(SORTED.x, SORTED.y, x_errors=of("w") / 50, y_errors=of("t") + 1).coef,
        lambda of: errors({"x": SORTED.x, "y": of("y")}, clusters=of("subject")),
        lambda of: hpfit.fit(DATA.x, DATA.y).predict_interval(SORTED.x, weights=of("w")),
        lambda of: hpfit.fit(DATA.x, DATA.y).predict_inverse(SORTED.y, weights=of("w")),
    ],
)
def test_every_value_for_a_row_follows_its_label(ask):
    by_position = ask(lambda name: SORTED[name].to_numpy())
    np.testing.assert_array_equal(ask(DATA.__getitem__), by_position)


def test_rows_may_be_dropped_from_either_side():
    gappy = SORTED.assign(y=SORTED.y.mask(SORTED.index % 7 == 0))
    whole = gappy.dropna()
    expected = errors(whole, clusters=whole.subject.to_numpy())
    for data, clusters in [(gappy, DATA), (whole, DATA), (gappy, whole.sort_index())]:
        np.testing.assert_allclose(errors(data, clusters=clusters.subject), expected)


def test_repeated_labels_will_do_in_the_same_order():
    data = SORTED.set_index("subject", drop=False)
    assert errors(data, clusters=data.subject).equals(errors(SORTED, clusters=DATA.subject))


@pytest.mark.parametrize(
    ("data", "other", "message"),
    [
        (DATA, DATA[3:], "they lack 0-2"),
        (DATA, DATA.set_index(DATA.index + 100), "they lack 0-"),
        (DATA, DATA.set_index(["subject", "t"], drop=False), "they lack"),
        (DATA[3:].reset_index(), DATA, "renumbered"),
        (DATA.set_index(DATA.index % 24), DATA, "repeated: 0-23"),
        (DATA, DATA.set_index(DATA.index % 24), "repeated: 0-23"),
    ],
)
def test_labels_that_leave_doubt_are_refused(data, other, message):
    for call in (
        lambda: errors(data, clusters=other.subject),
        lambda: errors(data, order=other.t),
        lambda: hpfit.fit(data[["x"]], other.y),
        lambda: hpfit.fit(data[["x"]], data.y, weights=other.w),
    ):
        with pytest.raises(hpfit.InputError, match=message):
            call()
