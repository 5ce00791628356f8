"""`hpfit fit` on a series."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit

SERIES = pd.read_csv(Path(__file__).parents[2] / "library/diagnostics/cases/no_trend.csv")
SERIES.insert(0, "day", pd.date_range("2020-01-01", periods=100).strftime("%d.%m.%Y"))
SERIES.insert(1, "x", np.sin(np.arange(100) / 9))


@pytest.fixture
def inference(cli):
    def of(table, *flags):
        table.to_csv("data.csv", index=False)
        return json.loads(cli("fit", "data.csv", "--json", *flags).stdout)["inference"]

    return of


def errors_in(inference):
    return [term["standard_error"] for term in inference["terms"]]


@pytest.mark.parametrize(
    ("columns", "order", "name"),
    [(["year", "y"], "year", "'year'"), (["day", "x", "y"], "day", "their dates")],
)
def test_an_order_is_seen_stated_or_denied(inference, columns, order, name):
    seen = inference(SERIES[columns])
    assert (seen["series"]["order"], seen["series"]["stated"]) == (name, False)
    assert seen["series"]["partial_autocorrelations"][0] > 0.6
    shuffled = SERIES[columns].sample(frac=1, random_state=0)
    stated, denied = inference(shuffled, "--order", order), inference(SERIES[columns], "--no-order")
    assert stated["series"]["stated"]
    assert errors_in(stated) == pytest.approx(errors_in(seen), rel=1e-3)
    assert "series" not in denied
    assert errors_in(denied) == pytest.approx(errors_in(inference(shuffled)), rel=1e-3)


def test_each_group_has_its_own_series_and_predictions_allow_for_it(cli):
    table = pd.concat([SERIES.assign(site=site) for site in "ab"])[["site", "y", "year"]]
    table.sample(frac=1, random_state=0).to_csv("data.csv", index=False)
    Path("new.csv").write_text("site,year\nb,2030\n")
    flags = ["--by", "site", "--order", "year", "--method", "ols", "--predict", "new.csv"]
    run = cli("fit", "data.csv", *flags)
    assert "b: The rows are a series" in run.stderr
    assert run.stderr.count("This estimates the mean of y") == 1
    fit = hpfit.fit(SERIES["year"], SERIES["y"], method="ols")
    high = fit.predict_interval([2030], order=SERIES["year"])["high"][0]
    assert float(run.stdout.split(",")[-1]) == pytest.approx(high)


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--no-order", "takes no"), ("--clusters x", "takes no"), ("--general", "general fit")],
)
def test_an_order_that_cannot_be_honoured_is_an_error(cli, flags, message):
    SERIES.to_csv("data.csv", index=False)
    assert message in cli("fit", "data.csv", "--order", "year", *flags.split(), code=2).stderr
