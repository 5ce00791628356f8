"""`hpfit fit` and `hpfit run` on wild and missing cells."""

import json

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def data(cli):
    random = np.random.default_rng(0)
    X = random.normal(size=(150, 4)) + random.normal(size=(150, 1))
    table = pd.DataFrame(X, columns=list("abcd")).assign(y=X.sum(1) + 2 * random.normal(size=150))
    table.loc[::6, "b"] = -999
    table.loc[1::5, "d"] = np.nan
    table.to_csv("data.csv", index=False)
    return table


def test_cells_are_named_in_every_output(cli, data):
    found = json.loads(cli("fit", "data.csv", "--impute", "--json", "--output", "out.csv").stdout)
    cells = sorted((cell["row"], cell["column"], cell["value"]) for cell in found["bad_cells"])
    assert cells == [(row, "b", -999) for row in range(1, 151, 6)]
    assert [cell["row"] for cell in found["filled_cells"]] == list(range(2, 151, 5))

    written = pd.read_csv("out.csv")
    assert written.bad_cells.tolist() == (data.b == -999).tolist()
    mended = data.assign(b=written.expected_b.fillna(data.b), d=data.d.fillna(written.expected_d))
    fitted = found["intercept"] + mended[list("abcd")] @ pd.Series(found["coefficients"])
    assert written.fitted.tolist() == pytest.approx(fitted.tolist())

    told = cli("fit", "data.csv", "--impute", "--predict", "data.csv").stderr
    assert "Bad cells: 25, in 25 rows" in told
    assert "Filled in: 30 rows" in told
    assert "no result" not in told


def test_the_remedy_for_dropped_rows_is_named_and_needs_auto(cli, data):
    assert "--impute, 'auto' keeps 30 of them" in cli("fit", "data.csv").stderr
    refusal = cli("fit", "data.csv", "--impute", "--method", "auto,ols", code=2).stderr
    assert "'ols' cannot impute" in refusal


def test_a_study_gives_complete_rows_to_a_method_that_does_not_impute(cli, write):
    write("scores.py", "def used(fit, data):\n    return len(fit.bad_cells)\n")
    config = """
    data:
      - collection: cells
        parameters: {n: [80], p: [4], epsilon: [0]}
        datasets: 1
        spoil: {kind: missing-cells, share: 0.15}
    methods: [{method: auto, options: {impute: true}}, ols]
    metrics: ["scores:used", coef-error]
    """
    cli("run", write("gaps.yaml", config))
    fits = pd.read_csv("results/gaps.fits.csv").set_index("method")
    assert fits.loc["auto", "outcome"] == fits.loc["ols", "outcome"] == "fitted"
    assert (fits["coef-error"] < 1.5).all()
    assert fits.loc["ols", "used"] < 60 < fits.loc["auto", "used"]
    cli("verify", "results")
