from dataclasses import replace

import numpy as np
import pytest

import hpfit
from hpfit_cli.experiments.running.stages import scoring
from hpfit_cli.support import tracing

MODULE = """
import numpy as np

def draw(rng):
    X, y = np.random.default_rng(0).standard_t(2, (2, 60, 3))
    return {"X": X[:, [0, 1, 1, 2]], "y": y[:, 0]}

def zeros(X, y, fit_intercept):
    return np.zeros(X.shape[1]), 0

def asks(fit, data):
    error = fit.intervals(level=0.9).high["x1"] + fit.covariance().loc["x1", "x4"]
    return error + fit.test("x1 = 0.4").p_value + fit.scale

def also_asks(fit, data):
    return fit.scale

def plain(fit, data):
    return fit.coef[0]
"""
CONFIG = """
data: [{generator: "asked:draw", datasets: 1, options: {fit_intercept: false}}]
methods: [%s]
metrics: ["asked:asks", "asked:also_asks", "asked:plain"]
"""


@pytest.fixture
def run(cli, write):
    write("asked.py", MODULE)
    return lambda methods: cli("run", write("my.yaml", CONFIG % methods))


def test_a_metric_gets_what_the_library_gives(run, fit_rows):
    output = run("auto, {method: fast-lts, options: {n_starts: 1}}, 'asked:zeros'").stdout
    exec(MODULE, module := {})
    data, (auto, lts, users) = module["draw"](None), fit_rows()
    for row, options in ((auto, {}), (lts, {"method": "fast-lts", "n_starts": 1})):
        fit = hpfit.fit(**data, fit_intercept=False, seed=int(row["seed"]), **options)
        assert float(row["asks"]) == pytest.approx(module["asks"](fit, data))
    assert (users["asks"], float(users["plain"])) == ("", 0)
    assert "only a built-in method's hyperplane has intervals" in " ".join(output.split())


@pytest.mark.parametrize("change", [{"status": "time_limit"}, {"coef": np.ones(4)}])
def test_no_other_fit_answers_for_the_stored_one(run, fit_rows, monkeypatch, change):
    scored = scoring.scored
    monkeypatch.setattr(scoring, "scored", lambda fit, *rest: scored(replace(fit, **change), *rest))
    assert "a fit that hpfit.fit repeats" in " ".join(run("ols").stdout.split())
    assert fit_rows()[0]["asks"] == ""


def test_only_the_metrics_that_ask_depend_on_the_diagnostics(run, stored, monkeypatch):
    def edited(path, *rest):
        code = read(path, *rest)
        return code._replace(text="edited") if path.match("intervals/wald.py") else code

    def counts():
        run("ols")
        return np.array([len(stored(f"SELECT * FROM {table}")) for table in ("fits", "scores")])

    read, fit, refits = tracing._read, hpfit.fit, []
    monkeypatch.setattr(hpfit, "fit", lambda *data, **more: refits.append(1) or fit(*data, **more))
    before = counts()
    assert (counts() == before).all()
    assert len(refits) == 1
    monkeypatch.setattr(tracing, "_read", edited)
    tracing.code_digest.cache_clear()
    try:
        assert (counts() - before).tolist() == [0, 2]
    finally:
        tracing.code_digest.cache_clear()
