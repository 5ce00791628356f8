"""`hpfit compare`."""

from itertools import groupby

import numpy as np
import pytest
from simulated import study_of

from hpfit_cli.changes import beyond_noise, compared
from hpfit_cli.support.resources import SHIPPED_ROWS


def changes(before, after, seconds=1.0, **metric):
    first = study_of({"a": before}, **metric)
    second = study_of({"a": after}, seconds={"a": seconds}, **metric)
    return {c.what: c.is_worse for c in beyond_noise(compared(first, second).changes)}


def test_more_breakdowns_are_worse_even_if_most_fits_got_better():
    before = np.where(np.arange(900) < 17, 5, 1.05)
    after = np.where(np.arange(900) < 72, 2.1, 1.0)
    assert changes(before, after, ratio=True, limit=2) == {
        "mean m": False,
        "median m": False,
        "m over 2 (%)": True,
    }


def test_noise_is_seldom_taken_for_a_change():
    random = np.random.default_rng(0)
    runs = random.lognormal(size=(2, 200, 30))
    runs[random.random(runs.shape) < 0.05] = np.nan
    sides = (
        study_of({f"{n}": own for n, own in enumerate(run)}, ratio=True, limit=2) for run in runs
    )
    rows = groupby(compared(*sides).changes, lambda change: change.place)
    assert sum(bool(beyond_noise([*own])) for _, own in rows) / 200 <= 0.05


@pytest.mark.parametrize(
    ("factor", "seconds", "best", "expected"),
    [
        (1.0001, 1.5, "low", {}),
        (1.1, 1, "high", {"mean m": False, "median m": False}),
        (1, 3, "low", {"mean seconds": True, "median seconds": True}),
    ],
)
def test_a_change_must_be_large_enough_to_matter(factor, seconds, best, expected):
    values = np.arange(1.0, 21)
    assert changes(values, factor * values, seconds, best=best) == expected


def test_identical_values_are_counted():
    values = np.arange(1.0, 21)
    found = compared(study_of({"a": values}), study_of({"a": values + 1e-9 * (values > 5)}))
    assert (found.identical, found.values) == (5, 20)


def test_a_slight_change_is_one_and_a_lost_value_is_worse(cli, write):
    write("my.yaml", "data: [{collection: bm-small, datasets: 3}]\nmethods: [ols]\nmetrics: [m:m]")
    for folder, body in (("a", "fit.coef[0]"), ("b", "1.0001 * fit.coef[0]"), ("c", "None")):
        write("m.py", f"m = lambda fit, data: {body}")
        cli("run", "my.yaml", "--out", folder)
    said = cli("compare", "a", "b", "--strict").stdout
    assert "no change" not in said
    assert "Identical: 0 of 3 values" in said
    assert "no m (%)" in cli("compare", "a", "c", "--strict", code=1).stdout


def test_two_folders(cli, write):
    write("my.yaml", "data: [{collection: bm-small, datasets: 20}]\nmethods: ['mine:fit', ols]")
    for folder, body in (
        ("good", "hpfit.fit(X, y, method='cb')"),
        ("bad", "(X[0], 0)"),
        ("broken", "1 / 0"),
    ):
        write("mine.py", f"import hpfit\nfit = lambda X, y: {body}")
        cli("run", "my.yaml", "--out", folder, "--jobs", 1)
    assert "no change." in cli("compare", "good", "good", "--strict").stdout
    listed = cli("compare", "good", "bad").stdout
    assert listed == cli("compare", "good", "bad", "--strict", code=1).stdout
    [line] = [line.split() for line in listed.splitlines() if "mean R" in line]
    assert line[:4] == ["worse", "my", "bm-small", "mine:fit"]
    assert "better  my" in cli("compare", "bad", "good").stdout
    assert "failed (%)" in cli("compare", "good", "broken", "--strict", code=1).stdout
    assert "has no runs.sqlite" in cli("compare", "good", "nowhere", code=2).stderr
    assert "in common" in cli("compare", "good", SHIPPED_ROWS, code=2).stderr
