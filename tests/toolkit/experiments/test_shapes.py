import sys

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.errors import ShapeError
from hpfit.sklearn import HyperplaneRegressor

MODULE = """
import numpy as np

def draw(rng, columns, labelled=True, general=False):
    X = rng.standard_normal((9, columns))
    X[:, 1], X[:, 2] = X[:, 0], 3
    truth = {"coef": np.ones(columns), "inliers": np.arange(9) > 0 if labelled else None}
    return {"X": X, "y": None if general else rng.standard_normal(9)} | truth

def twos(X, y):
    return np.full(X.shape[1], 2.0), 0

class Twos:
    def fit(self, X, y):
        self.coef_ = twos(X, y)[0]
"""


@pytest.fixture(autouse=True)
def shaped(write, monkeypatch, tmp_path):
    write("shaped.py", MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("shaped", None)


def test_a_users_method_is_fitted_and_scored_on_any_shape(cli, write, stored, fit_rows):
    config = """
data:
- generator: "shaped:draw"
  grid: {columns: [3, 25], labelled: [true, false]}
  datasets: 1
  folds: 2
methods: ["shaped:twos", {estimator: "shaped:Twos"}, ols]
metrics: [coef-error, test-error]
"""
    cli("run", write("my.yaml", config))
    for row in fit_rows():
        columns = int(row["columns"])
        if row["method"] == "ols":
            assert row["outcome"] == ("fitted" if columns == 3 else "unsupported")
        else:
            assert float(row["coef-error"]) == pytest.approx(columns**0.5)
            assert float(row["test-error"]) > 0
    notes = {row["note"] for row in stored("SELECT note FROM scores")}
    assert notes == {None, "the data have no `inliers`"}


def test_a_general_fit_of_flat_data_is_the_estimators_own(cli, write, fit_rows):
    config = """
data: [{generator: "shaped:draw", parameters: {columns: 25, general: true}, datasets: 1}]
methods: [{estimator: "shaped:Twos"}]
metrics: [angle]
"""
    cli("run", write("my.yaml", config))
    cosine = (24 * 2 - 1) / np.sqrt(25 * (24 * 4 + 1))
    assert float(fit_rows()[0]["angle"]) == pytest.approx(np.degrees(np.arccos(cosine)))


def test_the_library_gives_a_users_method_any_shape():
    X, y = np.random.default_rng(0).normal(size=(4, 9)), np.arange(4.0)
    fit = hpfit.fit(X, y, method="shaped:twos")
    assert fit.coef.tolist() == [2] * 9
    assert fit.intervals().standard_error.isna().all()
    assert HyperplaneRegressor("shaped:twos").fit(X, y).coef_.tolist() == [2] * 9
    frame = pd.DataFrame({"a": list("pqrs"), "b": list("ttuv")}, dtype="category")
    assert hpfit.fit(frame, y, method="shaped:twos").coef.tolist() == [2] * 5


def test_a_start_is_held_to_its_own_shape():
    X = np.random.default_rng(0).normal(size=(8, 3))
    with pytest.raises(ShapeError, match="mbareg needs at least 11 rows for 4 columns"):
        hpfit.fit(X, np.arange(8.0), method="cbq", start="mbareg")


def test_the_fit_command_hands_a_users_method_its_dependent_columns(cli, write, monkeypatch):
    write("widths.py", "def fit(X, y):\n    return [X.shape[1]] * X.shape[1], 0\n")
    monkeypatch.syspath_prepend(".")
    rows = "".join(f"{n},{2 * n},{n % 3}\n" for n in range(9))
    said = cli("fit", write("t.csv", f"a,b,y\n{rows}"), "--method", "widths:fit")
    assert "do not fix those coefficients" in said.stderr
    assert "Left out" not in said.stderr
