"""The keys of `details` and of `--json` that the docs name."""

import json

import numpy as np
import pandas as pd
import pytest

import hpfit

X = np.arange(13.0)
FRAME = pd.DataFrame({"x": X + 30 * (X == 12), "y": 1 + 2 * X + np.sin(7 * X) + 40 * (X == 12)})
SEARCH = {"gap", "nodes", "trace"}
SOLVED = {*SEARCH, "solver", "start_accepted", "start_objective"}
PLANE = {"draws", "found", "scale", "share", "threshold"}
# Those of a regression, and of a general fit.
DETAILS = {
    "auto": ({"scale", "start", "starts"},) * 2,
    "dominant": (PLANE, PLANE),
    "dpcp": ({"found"},) * 2,
    "ols": (set(), {"candidates"}),
    "cb": ({"chosen", "stages"},) * 2,
    "cbq": (set(), {"euclidean_gamma"}),
    "fast-lts": ({"raw_objective", "scale"}, {"candidates"}),
    "mm": ({"reach", "scale"}, {"candidates"}),
    "fast-rcs": (
        {"exact_fit", "hyperplanes", "outlyingness", "scale", "starts", "subset"},
        {"candidates"},
    ),
    "alg2-bm": ({"improved_starts"}, {"euclidean_gamma", "improved_starts"}),
    "mio-cb": (SOLVED, {*SOLVED, "euclidean_gamma"}),
    "llta": ({*SOLVED, "leverage", "trimmed"}, {"candidates", "solver"}),
    "exact-lqs": (SEARCH, {*SEARCH, "euclidean_gamma"}),
    "exact-lts": (SEARCH, {"candidates", "nodes"}),
    "exact-lta": (SEARCH, {"candidates", "nodes"}),
}
ENDING = {"method", "rows", "outliers", "dropped_rows", "objective", "lower_bound", "status"}
FIT = {*ENDING, "response", "intercept", "coefficients", "scale", "left_out", "inference"}


@pytest.mark.parametrize("method", DETAILS)
def test_details_are_a_dict_with_the_methods_keys(method):
    options = {"coverage": 12, "solver": "scip"} if "solver" in DETAILS[method][0] else {}
    for data, keys in zip([(FRAME.x, FRAME.y), (FRAME,)], DETAILS[method], strict=True):
        details = hpfit.fit(*data, method=method, **options).details
        assert type(details) is dict
        assert keys <= set(details)


def test_a_location_has_details_too():
    assert set(hpfit.locate(FRAME, method="lp-ltad").details) == {"converged", "rounds", "weights"}
    assert set(hpfit.locate(FRAME, method="l1-type").details) == {"distances"}


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("fit", {*FIT, "r_squared", "estimand", "start"}),
        ("fit --method ols", {*FIT, "r_squared", "estimand", "robust"}),
        ("fit --method fast-lts --reweight --verbose", {*FIT, "r_squared", "estimand"}),
        ("fit --general --solve-for y", {*FIT, "start", "solved"}),
        ("fit --general --method dominant", {*FIT, "found", "share", "threshold"}),
        (
            "fit --general --method mio-cb --solver scip --coverage 12",
            {*FIT, "euclidean_gamma", "solver", "gap", "nodes"},
        ),
        ("locate", {*ENDING, "center"}),
    ],
)
def test_json_has_the_keys_of_its_task_and_method(command, keys, cli, write):
    path = write("line.csv", FRAME.to_csv(index=False))
    assert set(json.loads(cli(*command.split(), path, "--json").stdout)) == keys


def test_json_of_intervals_rivals_and_sweeps(cli, write):
    def printed(frame, *flags):
        path = write("line.csv", frame.to_csv(index=False))
        return json.loads(cli("fit", path, "--json", *flags).stdout)

    inference = printed(FRAME)["inference"]
    assert set(inference) == {"kind", "level", "assumes", "terms", "tests"}
    assert set(inference["terms"][0]) == {"name", "estimate", "standard_error", "low", "high"}
    assert set(inference["tests"][0]) == {"term", "coefficients", "statistic", "freedom", "p_value"}
    assert "angle" in printed(FRAME, "--general")["inference"]
    swept = printed(FRAME, "--method", "fast-lts", "--sweep")[0]
    assert set(swept) == {"k", "coverage", "objective", "tmae", "outliers", "status", "seconds"}
    # Two lines that share the rows at their crossing.
    random = np.random.default_rng(0)
    x = random.uniform(-10, 10, 200) / np.where(np.arange(200) < 40, 50, 1)
    y = np.where(np.arange(200) % 2, x, -x) + 0.2 * random.standard_normal(200)
    rival = printed(pd.DataFrame({"x": x, "y": y}))["rival"]
    assert set(rival) == {"intercept", "coefficients", "scale", "outliers"}
