"""Commands and reports that involve a solver."""

import json

import pandas as pd
import pytest
from made_up import made_up

from hpfit.answer import Details
from hpfit_cli.experiments.config.functions import loaded
from hpfit_cli.experiments.config.solver_choice import settled_solver
from hpfit_cli.experiments.store.archive_documents import _thinned
from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.support.resources import CONFIGS

SMALL = "data: [{bundled: [heart, kootenay]}]\nsolver: scip\n"


@pytest.fixture
def animals(cli, write):
    return write("animals.csv", cli("datasets", "Animals2").stdout)


def test_fit_reports_the_search(cli, animals):
    arguments = ("fit", animals, "--method", "llta", "--solver", "scip", "--coverage", 61)
    result = json.loads(cli(*arguments, "--json").stdout)
    assert (result["status"], result["gap"], result["solver"][:4]) == ("optimal", 0, "SCIP")
    assert "gap 0.00%" in cli(*arguments).stdout


def test_no_solution_exits_with_1(cli, animals):
    flags = ("--method", "mio-cb", "--start", "cold", "--time-limit", "1e-9")
    assert "Allow more time" in cli("fit", animals, *flags, code=1).stderr


def test_fit_sweeps_the_coverage(cli, animals):
    rows = json.loads(cli("fit", animals, "--method", "llta", "--sweep", "--json").stdout)
    assert [(row["k"], row["coverage"]) for row in rows] == [(k, 65 - k) for k in range(14)]
    objectives = [row["objective"] for row in rows]
    assert objectives == sorted(objectives, reverse=True)
    assert objectives[0] == pytest.approx(17234.9422)
    assert len(cli("fit", animals, "--method", "fast-lts", "--sweep").stdout.splitlines()) == 36
    assert "no coverage" in cli("fit", animals, "--method", "ols", "--sweep", code=2).stderr


def test_a_sweep_and_its_speed_ups(cli, write, figures):
    cli("run", write("my.yaml", SMALL + "report: sweep\nmethods: [llta, mio-lta]"))
    fits, table = pd.read_csv("results/my.fits.csv"), figures("results/my.csv")
    lta = fits[fits.method == "mio-lta"]
    assert (lta.m - lta.coverage).tolist() == [*range(6), *range(6)]
    times = fits.groupby(["method", "dataset"]).seconds.mean()
    median = table["heart, kootenay, speed-up of llta", "over mio-lta", "median"]["value"]
    assert float(median) == pytest.approx((times["mio-lta"] / times["llta"]).median())
    assert table["heart", "mio-lta", "optima"]["value"] == "6"


def test_paired_comparisons_and_optima(cli, write, figures):
    text = (
        "report: quantile\nmethods: [cbq, mio-cb, mio-bm]\npairs: [[cbq, mio-cb], [mio-bm, mio-cb]]"
    )
    assert "Solver: SCIP" in cli("run", write("my.yaml", SMALL + text)).stdout
    table = figures("results/my.csv")
    counts = [
        table["paired comparisons", "all pairs", name] for name in ("better", "the same", "worse")
    ]
    assert [cell["value"] for cell in counts] == ["1", "1", "0"]
    assert table["heart, kootenay", "mio-bm", "optima"]["value"] == "2"


def test_the_ratio_of_a_heuristic_to_the_least_gamma(cli, write, figures):
    cli(
        "run",
        write("my.yaml", SMALL + "report: quantile-against-trimmed\nmethods: [mio-cb, ols, lad]"),
    )
    lts = pd.read_csv("results/my.fits.csv").pivot(
        index="dataset", columns="method", values="lts_star"
    )
    expected = (lts[["ols", "lad"]].min(axis=1) / lts["mio-cb"]).prod() ** 0.5
    cells = [c for key, c in figures("results/my.csv").items() if key[1:] == ("all", "geo(ratio)")]
    assert [float(cell["value"]) for cell in cells] == pytest.approx(
        [expected] * 2
    )  # Both are proved.


def test_each_gamma_is_given_over_the_proved_optimum(cli, write, figures):
    cli("run", write("my.yaml", SMALL + "report: quantile\nmethods: [cbq, exact-lqs]"))
    gammas = pd.read_csv("results/my.fits.csv").pivot(
        index="dataset", columns="method", values="gamma"
    )
    cell = figures("results/my.csv")[
        "heart, kootenay, from the proved optimum", "cbq", "geo(γ / optimum)"
    ]
    assert float(cell["value"]) == pytest.approx(
        (gammas["cbq"] / gammas["exact-lqs"]).prod() ** 0.5
    )
    assert cell["low"] == ""  # Two datasets give no interval.


def test_a_run_settles_on_one_solver_and_a_mix_is_stated(cli, write, stored):
    settled_solver.cache_clear()
    text = "data: [{bundled: [kootenay]}]\nreport: bounds\nmethods: [mio-cb, mio-bm]"
    result = cli("run", write("my.yaml", text))
    chosen = {json.loads(row["options"])["solver"] for row in stored("SELECT options FROM fits")}
    assert (chosen, result.stderr.count("uses SCIP")) in (({"scip"}, 1), ({"gurobi"}, 0))
    if "missing" not in result.stderr:
        mixed = text.replace("mio-bm", "{method: mio-bm, options: {solver: gurobi}}")
        assert "mixes solvers" in cli("run", write("my.yaml", mixed), "--solver", "scip").stdout


@pytest.mark.parametrize(
    ("trace", "expected"),
    [
        ([(0.2, 9), (0.9, 6), (1.1, 4), (60, 3)], 2),
        ([(0.5, None), (2, 5)], None),
        ([(0.5, 0)], 1),
        ([(0.5, 2), (3, 0)], None),
    ],
)
def test_the_early_ratio(trace, expected):
    details, gamma = Details(trace=[(*each, 0, 0) for each in trace]), trace[-1][1]
    with loaded("@brooks-chinneck/search_pairs:gamma_at", None) as gamma_at:
        ratio = float(ratio_of(gamma_at(1, details, 60, gamma), gamma))
    assert (None if pd.isna(ratio) else ratio) == expected


@pytest.mark.parametrize(("seconds", "expected"), [(0.1, None), (1, 9), (2, 6), (50, 0)])
def test_gamma_at_an_earlier_time(seconds, expected):
    details = Details(trace=[(0.1, None, 0, 0), (0.2, 9, 0, 0), (2, 6, 0, 1), (7, 1e-17, 0, 2)])
    with loaded("@brooks-chinneck/search_pairs:gamma_at", None) as gamma_at:
        assert gamma_at(seconds, details, 60, 0) == expected
        assert gamma_at(seconds, None, 1.5, 4) == (4 if seconds > 1.5 else None)


@pytest.mark.parametrize(("bounds", "kept"), [("", []), ("a", [0]), ("aabbbcc", [0, 2, 5, 6])])
def test_an_archive_keeps_a_traces_changes_and_ends(bounds, kept):
    trace = [[at, 1000 - ord(each), 0, at] for at, each in enumerate(bounds)]
    assert _thinned({"trace": trace, "gap": 1}) == {"trace": [trace[at] for at in kept], "gap": 1}


def test_the_published_figures_at_one_minute_are_the_products_of_two_tables():
    folder, keys = CONFIGS / "brooks-chinneck", ["data", "method"]
    hour, early = (pd.read_csv(folder / f"table{n}.csv", index_col=keys) for n in (17, 18))
    hour, counts = hour[:-2], hour[-1:]
    minute = hour["geo(R^best)"] * early["geo(ratio)"]
    expected = minute / minute.groupby("data").transform("min")
    assert (hour["at one minute, over the lowest"] - expected).abs().max() <= 0.005
    first, second = minute.round(2).to_numpy().reshape(-1, 2).T
    found = [sum(first > second), sum(first == second), sum(first < second)]
    assert counts[["better", "the same", "worse"]].to_numpy().tolist() == [found]


def test_exact_lqs_is_set_against_the_best_model():
    def change(label, _, facts):
        return {"gamma": {"exact-lqs": 0.5, "LQS/MIO-BM": 0.4 + 0.1 * facts["draw"]}.get(label, 1)}

    table = made_up("table17", change, draws=5).table
    cells = table.panels[-1].rows["exact-lqs (ours)"]
    counts = [cells[name].estimate.value for name in ("datasets", "lower", "the same", "higher")]
    assert counts == [66, 52, 7, 7]
    assert any("exact-lqs (ours) ends above a model's γ on bm 0 (1.25)" in n for n in table.notes)
