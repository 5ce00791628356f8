"""A config's scalars are those of YAML 1.2, and a flag also takes yes and no."""

import json
import math
from pathlib import Path

import pytest

from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.support.yaml_file import value_of

OWN = """
def fit(X, y, bare, typed: bool, switch=True, mode="soft", **rest): return X[0], 0
def draw(rng, rows=9, noisy=False, law="normal"): return {"X": rng.random((rows, 2))}
def score(fit, data, signed=True, way="up"): return 0
"""


@pytest.fixture
def planned(write):
    write("own.py", OWN)
    return lambda text: plan_experiment(
        load_configs([str(write("my.yaml", text))])[0], "workstation"
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("020", 20), ("089", 89), ("-07", -7), ("0o17", 15), ("0x1F", 31), ("10_000", 10_000)],
        *[("1e-3", 0.001), ("1E3", 1000.0), (".5", 0.5), ("5.", 5.0), ("-.inf", -math.inf)],
        *[("TRUE", True), ("false", False), ("~", None), ("null", None)],
        *[(text, text) for text in ("off", "NO", "y", "1:30", "2024_01", "2024-13-01", "0b1", "=")],
    ],
)
def test_a_scalar(text, value):
    assert json.dumps(value_of(text)) == json.dumps(value)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("options: {switch: off, mode: off}", [{"switch": False, "mode": "off"}]),
        ("options: {switch: Yes, mode: no}", [{"switch": True, "mode": "no"}]),
        ("options: {a: no, b: 'no', c: off}", [{"a": False, "b": "no", "c": "off"}]),
        ("options: {a: {b: yes, c: [020]}}", [{"a": {"b": True, "c": [20]}}]),
        ("grid: {mode: [off, soft]}", [{"mode": "off"}, {"mode": "soft"}]),
        ("grid: {switch: [on, off]}", [{"switch": True}, {"switch": False}]),
        ("grid: {a: [no, 0.5]}", [{"a": False}, {"a": 0.5}]),
        ("grid: {country: [NO, SE]}", [{"country": "NO"}, {"country": "SE"}]),
    ],
)
def test_the_options_of_a_function(planned, given, expected):
    data = "data: [{bundled: [wood], options: {bare: yes, typed: off}}]"
    tasks = planned(f"{data}\nmethods: [{{method: 'own:fit', {given}}}]").fits
    wanted = [{"bare": True, "typed": False} | each for each in expected]
    assert repr([task.fitting.options for task in tasks]) == repr(wanted)


def test_every_other_flag(planned):
    experiment = planned(
        """
        data:
          - generator: 'own:draw'
            datasets: 1
            parameters: {noisy: on, law: off}
            grid: {rows: [020]}
        methods:
          - {method: cbq, options: {start: fast-lts, start_options: {reweight: off}}}
          - {estimator: 'sklearn.linear_model:Ridge', options: {positive: on}}
        metrics: [{metric: 'own:score', ratio: yes, options: {signed: no, way: no}}]
        """
    )
    ours, theirs = experiment.fits
    assert ours.dataset.parameters == {"noisy": True, "law": "off", "rows": 20}
    assert ours.fitting.options["start_options"] == {"reweight": False}
    assert theirs.fitting.options == {"positive": True}
    assert ours.scorings[-1].options == {"signed": False, "way": "no"}
    assert experiment.plan.metrics[0].ratio is True


def test_a_label_keeps_its_spelling(planned):
    labels = ["020", "1.10", "1e3", "off"]
    methods = ", ".join(f"{{method: ols, label: {label}}}" for label in labels)
    plan = planned(f"data: [{{bundled: [wood]}}]\nmethods: [{methods}]").plan
    assert [row.label for row in plan.groups[0].methods] == labels


def test_generate_reads_its_settings_as_a_config_does(cli, write):
    write("own.py", OWN)
    settings = ("--set", "rows=020", "--set", "noisy=no", "--set", "law=off")
    cli("generate", "own:draw", *settings, "--n", 1, "--out", "made")
    manifest = json.loads(Path("made/manifest.json").read_text("utf-8"))
    assert manifest["parameters"] == {"rows": [20], "noisy": [False], "law": ["off"]}
    assert manifest["datasets"][0]["rows"] == 20
