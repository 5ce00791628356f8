"""Configs that name a generated folder, a user's files or the authors' files."""

import numpy as np
import pytest

from hpfit_cli.collections.generated import Generated

REGRESSION, GENERAL = Generated("bm-small", 0, 0).load(), Generated("cos", 0, 1).load()


def as_csv(matrix, header=""):
    return header + "".join(",".join(map(repr, row)) + "\n" for row in matrix.tolist())


def labelled(dataset):
    """The response first, and a column that marks the outliers in the middle."""
    columns = np.roll(dataset.points, 1, axis=1)
    names = ["Y", "bad", *(f"x{index}" for index in range(1, columns.shape[1]))]
    return as_csv(np.insert(columns, 1, ~dataset.inliers, axis=1), ",".join(names) + "\n")


def test_every_source_gives_the_same_figures(cli, write, figures):
    cli("generate", "bm-small", "--n", 1, "--out", "study/made")
    write("study/mine/a.csv", labelled(REGRESSION))
    for dataset, folder, tag in ((REGRESSION, "r", "m_outliers9"), (GENERAL, "g", "num_clust2")):
        points = dataset.points[np.argsort(~dataset.inliers, kind="stable")]
        name = f"m{dataset.inliers.sum()}n{points.shape[1]}{tag}i0.csv"
        write(f"study/{folder}/{name}", as_csv(np.roll(points, dataset.regression, axis=1)))
        write(f"study/{folder}/true_norms.csv", "not,a,dataset\n")
    path = write(
        "study/my.yaml",
        """
        data:
          - {collection: bm-small, datasets: 1}
          - {folder: made}
          - {files: mine/*.csv, outlier_column: bad, response: y, label: mine}
          - {authors_folder: r}
          - {collection: cos, datasets: 2}
          - {authors_folder: g}
        methods: [cb]
        report: ratios
        """,
    )
    cli("run", path)
    table = figures("results/my.csv")
    expected = float(table["bm-small", "cb", "geo(R)"]["value"])
    for panel in ("made", "mine", "r"):
        assert float(table[panel, "cb", "geo(R)"]["value"]) == pytest.approx(expected)
    expected = float(table["cos", "cb", "cos-0001"]["value"])
    assert float(table["g", "cb", "geo(R)"]["value"]) == pytest.approx(expected)


def test_a_notice_is_given_once_with_the_files_that_it_concerns(cli, write):
    rows = "x,y,ok\n1,2,1\n2,3,1\n3,5,1\n4,5,1\n"
    for name, last in (("a", ""), ("b", "5,,1\n"), ("c", "5,,1\n")):
        write(f"{name}.csv", rows + last)
    path = write("my.yaml", "data: [{files: '*.csv', inlier_column: ok}]\nmethods: [ols]")
    notices = cli("run", path, "--dry-run").stderr.splitlines()
    assert [line.partition(":")[0] for line in notices] == [
        "a.csv, b.csv and c.csv",
        "b.csv and c.csv",
    ]
    assert "Left out 1 row" in notices[1]


def test_an_edited_file_is_fitted_again(cli, write):
    data = write("a.csv", labelled(REGRESSION))
    path = write("my.yaml", "data: [{files: a.csv, outlier_column: bad}]\nmethods: [ols]")
    cli("run", path, "--jobs", 1)
    assert "\n0 tasks" in cli("run", path, "--dry-run").stdout
    data.write_text(data.read_text() + data.read_text().splitlines()[-1])
    assert "\n1 task" in cli("run", path, "--dry-run").stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y,ok\n1,2,1\n2,3,maybe\n3,5,0\n", "data row 2, column 'ok'"),
        ("x,y,ok\n1,2,1\n2,3,0\n3,5,0\n", "only 1 rows are labelled inliers"),
    ],
)
def test_a_bad_file_stops_the_run_with_its_cause(cli, write, content, message):
    write("a.csv", content)
    path = write("my.yaml", "data: [{files: a.csv, inlier_column: ok}]\nmethods: [ols]")
    assert message in cli("run", path, "--jobs", 1, code=2).stderr


def test_a_table_never_overwrites_its_data(cli, write):
    data = write("my.csv", labelled(REGRESSION))
    path = write("my.yaml", "data: [{files: my.csv, outlier_column: bad}]\nmethods: [ols]")
    assert "overwrite" in cli("run", path, "--out", ".", code=2).stderr
    assert data.read_text() == labelled(REGRESSION)
