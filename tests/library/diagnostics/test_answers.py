"""What a Fit says of itself."""

import copy
import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.methods import METHODS

ANY_WIDTH = [name for name, each in METHODS.items() if not (each.columns or each.offers.penalised)]

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(RANDOM.normal(5, 3, (20, 2)), [f"r{at}" for at in range(20)], ["a", "b"])
FRAME["y"] = 4 + FRAME.a - 2 * FRAME.b + RANDOM.normal(0, 0.1, 20) + 30 * (np.arange(20) == 7)
X, Y = FRAME[["a", "b"]], FRAME.y


def fit_by(name, *arguments):
    options = {"coverage": 19} if METHODS[name].proves else {}
    options |= {"n_starts": 4} if name.startswith("alg") else {}
    return pickle.loads(pickle.dumps(hpfit.fit(*arguments, method=name, **options)))


@pytest.mark.parametrize("name", ANY_WIDTH)
def test_every_regression_answers(name):
    fit = fit_by(name, X, Y)
    fitted = fit.intercept + X.to_numpy() @ fit.coef
    assert fit.names == ["a", "b"]
    assert fit.predict(FRAME[["y", "b", "a"]]) == pytest.approx(fitted)
    assert fit.residuals == pytest.approx(Y.to_numpy() - fitted, abs=1e-9)
    assert fit.scale > 0
    assert (fit.intervals().low < fit.intervals().high).all()
    ends = fit.predict_interval(FRAME)
    assert ((ends.low < fitted) & (fitted < ends.high)).all()
    assert ends.index.equals(FRAME.index)
    assert f"Regression of y by {name}" in str(fit.summary())
    assert len(fit.plot().axes) == 1


@pytest.mark.parametrize("name", ANY_WIDTH)
def test_every_general_fit_answers(name):
    fit = fit_by(name, FRAME)
    distances = fit.intercept + FRAME.to_numpy() @ fit.coef
    assert fit.residuals == pytest.approx(distances, abs=1e-9)
    assert fit.distances(FRAME[["y", "b", "a"]]) == pytest.approx(distances)
    assert (fit.intervals().low < fit.intervals().high).all()
    assert "the normal is right to within" in str(fit.summary())


def test_the_summary_has_labels_a_robust_r_squared_and_safe_html():
    summary = hpfit.fit(X.rename(columns={"a": "<b>"}), Y).summary(level=0.9)
    kept = FRAME.drop(index="r7")
    squares = np.linalg.lstsq(np.c_[np.ones(19), kept[["a", "b"]]], kept.y, rcond=None)[1][0]
    assert f"Robust R²: {1 - squares / 18 / kept.y.var():.4f}" in str(summary)
    assert all(part in repr(summary) for part in ("Outliers: 1 (row r7)", "90% from"))
    assert "<table>" in summary._repr_html_()
    assert "<b>" not in summary._repr_html_()


def test_the_plot_draws_a_formulas_curve():
    figure = hpfit.fit_formula("y ~ a + I(a**2)", FRAME, method="ols").plot()
    x, y = figure.axes[0].lines[0].get_data()
    assert y == pytest.approx(np.polyval(np.polyfit(FRAME.a, Y, 2), x))
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("method", ["auto", "cb", "fast-rcs", "ols"])
def test_a_dependent_predictor_gets_zero_and_changes_nothing_else(method):
    plain = hpfit.fit(X, Y, method=method)
    fit = hpfit.fit(X.assign(c=2 * X.a)[["a", "c", "b"]], Y, method=method)
    assert fit.coef.tolist() == [plain.coef[0], 0, plain.coef[1]]
    assert fit.scale == pytest.approx(plain.scale)
    assert all(len(stage["coef"]) == 3 for stage in fit.details.get("stages", ()))
    assert method != "fast-rcs" or fit.details["hyperplanes"].shape[1] == 5


def test_a_start_with_dependent_predictors_is_still_taken():
    wide = X.assign(c=2 * X.a)
    fit = hpfit.fit(wide, Y, method="cbq", start=hpfit.fit(wide, Y))
    assert np.median(np.abs(fit.residuals)) < 0.2


def test_a_plane_along_an_axis_is_an_answer(caplog):
    fit = hpfit.fit(X.assign(z=2.0))
    assert (fit.intercept, *fit.coef) == pytest.approx((-2, 0, 0, 1))
    assert "leave" not in caplog.text.lower()


def test_later_changes_to_the_data_change_no_answer():
    points = FRAME.to_numpy().copy()
    fit, expected = hpfit.fit(points), hpfit.fit(points).residuals
    points[:] = 0
    fit.residuals[:] = 0
    assert fit.residuals.tolist() == expected.tolist() == copy.deepcopy(fit).residuals.tolist()


@pytest.mark.parametrize(
    "fit",
    [
        hpfit.Fit(np.ones(2), 0.0, np.zeros(3, bool), 1.0, None, "heuristic"),
        dataclasses.replace(hpfit.fit(X, Y), intercept=9.0),
    ],
)
def test_a_fit_made_by_hand_says_what_it_cannot_answer(fit):
    for question in ("names", "residuals", "scale", "intervals", "summary", "plot"):
        with pytest.raises(hpfit.InputError, match=f"cannot answer `{question}`"):
            getattr(fit, question)()
    for question in ("predict", "distances", "predict_interval"):
        with pytest.raises(hpfit.InputError, match="made by hand"):
            getattr(fit, question)(X)
    assert not hasattr(fit, "residuals")


def own_method(X, y, weigh):
    return np.linalg.lstsq(X, y * weigh(), rcond=None)[0], 0.0


def test_a_fit_pickles_whatever_its_options():
    fit = hpfit.fit(X, Y, method=f"{__name__}:own_method", weigh=lambda: 1)
    assert fit.intervals(bootstrap=20).low.notna().all()
    again = pickle.loads(pickle.dumps(fit))
    assert again.scale == fit.scale
    with pytest.raises(hpfit.InputError, match="could not be pickled"):
        again.intervals(bootstrap=20)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda fit: fit.distances(X), "use `predict`"),
        (lambda _: hpfit.fit(FRAME).predict(FRAME), "ask for `distances`"),
        (lambda _: hpfit.fit(FRAME).predict_interval(FRAME), "ask for `distances`"),
        (lambda fit: fit.intervals(95), "such as 0.95"),
        (lambda fit: fit.intervals(bootstrap=True), "number of resamples"),
        (lambda fit: fit.summary(bootstrap=5), "from 20"),
        (lambda fit: fit.predict_interval(X, kind="mean"), "'prediction' or 'confidence'"),
        (lambda fit: fit.predict(np.ones((4, 3))), r"need 2 columns.*\(4, 3\)"),
        (lambda fit: fit.predict([[1, np.inf]]), "is inf"),
        (lambda fit: fit.predict(np.ma.masked_less(np.eye(2), 1)), "masked"),
    ],
)
def test_a_wrong_question_names_its_cause(ask, message):
    with pytest.raises(hpfit.InputError, match=message):
        ask(hpfit.fit(X, Y))


def test_arrays_need_no_pandas_matplotlib_formulaic_or_general_solver():
    program = (
        "import sys, hpfit; assert 'numba' not in sys.modules;"
        "fit = hpfit.fit([1, 2, 3, 5], [1, 3, 4, 8]); fit.summary(); fit.predict([2]);"
        "hpfit.fit([1, 2, 3, 5], [1, 3, 4, 8], method='alg3-bm', n_starts=1);"
        "print({'pandas', 'matplotlib', 'formulaic', 'scipy.optimize'} & set(sys.modules));"
        "from hpfit.methods import METHODS, running;"
        "running.prepared(METHODS['alg3-bm'], {'brooks_chinneck': True}, True);"
        "print('scipy.optimize' in sys.modules)"  # Before any clock has started.
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.stdout == "set()\nTrue\n", run.stderr
