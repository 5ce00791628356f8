"""The authors' own draws, against what R 4.2.2 prints and against numbers in their files."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hpfit_cli.collections.generated import generated
from hpfit_cli.collections.generators import replays
from hpfit_cli.collections.generators.r_stream import RStream
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.data_sources import supply_of
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.experiments.planning.versions import Versions


def theirs(name, index):
    return generated(name, 0, draws="authors")[index].load()


def test_the_stream_is_rs():
    stream = RStream(12345)  # set.seed(12345)
    uniforms, normals = stream.uniforms(3), stream.normals(3)  # runif(3); rnorm(3)
    assert stream.integer(25, 60) == 56
    assert (stream.sample(10, 4) + 1).tolist() == [8, 2, 6, 3]
    assert (stream.sample(3, 5, replace=True) + 1).tolist() == [2, 3, 2, 2, 1]
    assert stream.integer(1, 1) == 1
    assert (stream.sample(50000, 3) + 1).tolist() == [21415, 46366, 25548]
    stream.uniforms(10**5)
    assert stream.normals(1).normals() == pytest.approx([-1.4982527745854772], rel=1e-14)
    assert (stream.uniforms(6).uniforms() >= 0.5).tolist() == [1, 0, 0, 0, 0, 1]  # rbinom(6, 1, .5)
    assert uniforms.uniforms().tolist() == [
        0.7209038962610066,
        0.8757731930818409,
        0.7609823283273727,
    ]
    expected = [1.20617282212692, -0.968602460912485, 0.0231240478306589]
    assert normals.normals() == pytest.approx(expected, rel=1e-13)


@given(st.integers(0, 2**31), st.integers(1, 70000), st.integers(1, 30))
def test_a_sample_uses_the_same_numbers_as_single_draws(seed, size, count):
    whole, single = RStream(seed), RStream(seed)
    assert whole.sample(size, count, True).tolist() == [
        single.integer(0, size - 1) for _ in range(count)
    ]
    assert whole.uniforms(1).uniforms() == single.uniforms(1).uniforms()


@pytest.mark.parametrize(
    ("name", "index", "first", "response"),
    [
        ("bm-small", 22, 30.7332947232828, 1380.17652616752),
        ("bm", 36, -0.818427173559472, 983.354227779444),
        ("nox", 0, 1.85741756210067, 1003.93671561802),
    ],
)
def test_a_regression_has_the_last_row_of_their_file(name, index, first, response):
    dataset = theirs(name, index)
    gaps = np.abs(dataset.points[~dataset.inliers][:, [0, -1]] - (first, response))
    assert gaps.max(axis=1).min() < 1e-10


def test_general_data_equal_theirs_up_to_a_turn_within_the_plane():
    """Their m12n4num_clust1i80.csv: its first inlier and its two outliers."""
    inlier = [44.9909850844871, 35.8357400775575, -122.476127304645, -130.536115181838]
    outliers = np.array(
        [
            [1497.73745262935, -876.925482612861, -1666.90644932446, 1495.45315917592],
            [1496.68857467206, -876.55403036286, -1666.25542484958, 1496.11969581945],
        ]
    )
    dataset = theirs("cos", 61)
    normal, offset = dataset.true_plane
    assert (dataset.points.shape, dataset.inliers.sum()) == ((14, 4), 12)
    for row in (inlier, *outliers):
        assert np.abs((dataset.points - row) @ normal).min() < 1e-9
    first, second = dataset.points[~dataset.inliers]
    assert np.abs(first - second) == pytest.approx(np.abs(outliers[0] - outliers[1]))
    assert np.abs(dataset.points[dataset.inliers] @ normal + offset).max() < 4


@pytest.mark.parametrize(
    ("name", "means", "tall"), [("clustered", [1436.62, 370.45], 815), ("cos", [63.16, 14.15], 80)]
)
def test_the_sizes_are_the_papers_without_building_a_dataset(name, means, tall, monkeypatch):
    monkeypatch.delattr(replays, "_within_plane")
    shapes = np.array([each.shape() for each in generated(name, 0, draws="authors")])
    assert shapes.mean(axis=0).round(2).tolist() == means
    assert np.count_nonzero(shapes[:, 0] >= 2 * shapes[:, 1]) == tall


def test_algorithm_3_as_they_ran_it_has_five_cells_of_table_vii(cli, figures):
    cli("run", "table07", "--method", "Alg3-BM")
    table = figures("results/table07.csv")
    names = ("buxton", "glado", "hbk", "major", "nasty")
    ours = [f"{float(table['olive', 'Alg3-BM', name]['value']):.2f}" for name in names]
    assert ours == ["1.86", "4.18", "0.98", "4.77", "7.31"]


@pytest.mark.parametrize(("name", "sampled"), [("table11", 189), ("table14", 202)])
def test_the_general_tables_run_each_method_on_the_papers_datasets(name, sampled):
    (group,) = plan_experiment(load_configs([name])[0], "paper").plan.groups
    counts = {method.label: method.datasets for method in group.methods}
    assert {counts[label] for label in ("mbareg", "bb", "hbreg")} == {397}
    assert {counts[label] for label in ("LTS", "LQS")} == {sampled}


def test_tables_ii_v_and_viii_match_every_printed_digit(cli, write, figures):
    methods = "[bb, {method: ols, label: OLS}, {method: cb, label: CBreg}]"
    cli("run", write("my.yaml", f"draws: authors\ndata: [bm-like, rvd-like]\nmethods: {methods}"))
    table = figures("results/my.csv")
    for name, printed in {
        "bm-like": {"bb": "56.24 1.18", "OLS": "99.20 1.72", "CBreg": "1.00 1.00"},
        "rvd-like": {"bb": "47.61 1.22", "OLS": "43.53 1.13", "CBreg": "1.00 1.01"},
    }.items():
        for row, expected in printed.items():
            ours = (float(table[name, row, column]["value"]) for column in ("geo(R)", "gsd"))
            assert " ".join(f"{each:.2f}" for each in ours) == expected
    cli("run", "table08")
    cells = figures("results/table08.csv").values()
    assert [round(float(c["value"]), 1) for c in cells] == [float(c["published"]) for c in cells]
    assert "the authors' own draws of bm-like" in Path("results/table08.md").read_text("utf-8")


def test_generate_writes_their_draws_apart_from_ours(cli):
    folder = Path(cli("generate", "bm-small", "--draws", "authors", "--n", 23).stdout.strip())
    assert json.loads((folder / "manifest.json").read_text())["draws"] == "authors"
    with np.load(folder / "bm-small-0022.npz") as saved:
        assert (saved["points"] == theirs("bm-small", 22).points).all()
    assert "the authors' draws" in cli("generate", "bm-small", "--out", folder, code=2).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["shift"], "no seed is known"),
        (["cos", "--n", 101], "drew 100"),
        (["cos", "--seed", 1], "no --seed"),
    ],
)
def test_draws_that_do_not_exist_are_refused(cli, arguments, message):
    assert message in cli("generate", *arguments, "--draws", "authors", code=2).stderr


@pytest.mark.parametrize(
    ("text", "draws"),
    [
        ("data: [cos]\nmethods: [ols]", "own"),
        ("data: [{collection: cos, draws: authors}]\nmethods: [ols]", "authors"),
        ("draws: authors\ndata: [{collection: cos, draws: own}]\nmethods: [ols]", "own"),
        ("extends: table02", "authors"),
        ("extends: table02\nseed: 3", "own"),
        ("extends: table02\ndata: [stress]", "own"),
        ("extends: table02\nseed: 3\ndraws: authors", "authors"),
    ],
)
def test_whose_draws_a_config_gets(write, text, draws):
    [file] = load_configs([str(write("my.yaml", text))])
    assert supply_of(file, 0, file.config.data[0], Versions()).sources[0].draws == draws


def test_limits_on_the_size_pick_among_the_draws(cli, write):
    text = "data: [{collection: bm-small, max_rows: 30, max_columns: 5}]\nmethods: [ols]"
    [file] = load_configs([str(write("my.yaml", text))])
    small = [s for s in generated("bm-small", 0) if s.shape()[0] <= 30 and s.shape()[1] <= 5]
    assert supply_of(file, 0, file.config.data[0], Versions()).sources == small != []
    assert "no dataset" in cli("run", write("my.yaml", text.replace("30", "3")), code=2).stderr
