"""Pickles that each release wrote of its fits to `data()`. They are never regenerated."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit import pickles
from hpfit.sklearn import HyperplaneRegressor

RELEASES = sorted(Path(__file__).parent.glob("*/objects.pickle"))


def data():
    """Twelve rows near a line and one far off, with no random numbers."""
    x = np.arange(13.0)
    y = 1 + 2 * x + np.sin(7 * x) + 40 * (x == 12)
    return pd.DataFrame({"x": x + 30 * (x == 12), "y": y})


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.parent.name)
def test_pickles_load_and_work(path):
    objects, frame = pickle.loads(path.read_bytes()), data()
    fit, line = objects["fit"], np.polyfit(frame.x[:12], frame.y[:12], 1)
    assert (*fit.coef, fit.intercept) == pytest.approx(line)
    assert np.flatnonzero(fit.outliers).tolist() == [12]
    assert objects["regressor"].predict(frame[["x"]]) == pytest.approx(np.polyval(line, frame.x))
    assert objects["detector"].predict(frame).tolist() == [1] * 12 + [-1]
    assert objects["location"].center.shape == (2,)


def test_a_fit_of_the_first_release_says_what_it_cannot_answer():
    fit = pickle.loads(RELEASES[0].read_bytes())["fit"]
    with pytest.raises(hpfit.InputError, match=r"cannot answer `summary`.*earlier hpfit"):
        fit.summary()


@pytest.mark.parametrize("path", RELEASES[1:], ids=lambda path: path.parent.name)
def test_a_fit_that_holds_its_data_answers_and_can_be_pickled_again(path):
    fit, frame = pickle.loads(path.read_bytes())["fit"], data()
    assert fit.scale == fit.details["scale"]
    assert fit.bad_cells.tolist() == [[False]] * 13
    assert fit.predict(frame) == pytest.approx(frame.y - fit.residuals)
    assert f"Winning start: {fit.details['start']}" in str(fit.summary(verbose=True))
    for again in (pickle.loads(pickle.dumps(fit)), copy.deepcopy(fit)):
        assert again.details == fit.details
        assert again.intervals().equals(fit.intervals())


@pytest.mark.parametrize("make", [hpfit.fit, hpfit.locate, HyperplaneRegressor().fit])
def test_a_newer_format_is_refused_before_its_unknown_classes_are_met(make, monkeypatch):
    frame = data()
    made = make(frame) if make is hpfit.locate else make(frame[["x"]], frame.y)
    with monkeypatch.context() as patch:
        patch.setattr(pickles, "FORMAT", pickles.FORMAT + 1)
        newer = pickle.dumps(made).replace(b"diagnostics.fitted", b"diagnostics.future")
    with pytest.raises(hpfit.InputError, match=r"newer hpfit, in format \d.*Upgrade"):
        pickle.loads(newer)
