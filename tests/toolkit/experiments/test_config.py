from pathlib import Path

import pytest

BASE = "data: [cos]\nmethods: [cb]\n"


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("data: [cos]\nmetods: [cb]", ["my.yaml:2: metods", "Did you mean 'methods'"]),
        ("data:\n  - colection: cos\nmethods: [cb]", [":2: data[0].colection", "'collection'"]),
        ("data: [clusterd]\nmethods: [cb]", [":1: data[0].collection", "'clustered'"]),
        ("data: [cos]\nmethods:\n  - cb\n  - olss", [":4: methods[1].method", "'ols'"]),
        (BASE + "report: acuracy", [":3: report", "'accuracy'"]),
        (BASE + "profiles:\n  quik: {}", [":4: profiles.quik", "'quick'"]),
        (BASE + "profiles:\n  quick:\n    timelimit: 1", [":5: profiles.quick.", "'time_limit'"]),
        (BASE + "profiles: {quick: {datasets: 0}}", ["profiles.quick.datasets:", "from 1 up"]),
        (BASE + "profiles: {quick: {time_limit: -1}}", ["time_limit", "greater than 0"]),
        (BASE + "seed: true", ["seed", "expected a number"]),
        (BASE + "seed: yes", ["seed", "valid integer", "yes"]),
        (BASE + "published: tabel14", [":3: published", "'table14'"]),
        (BASE + "data: [bm]", [":3:", "'data' appears twice"]),
        (BASE + "version: 5\nnew_key: 1", ["version 5 config", "Upgrade"]),
        (BASE + "report: summary", ["takes no methods"]),
        ("data: [cos]", ["needs at least one"]),
        ("methods: [cb]", ["data", "required"]),
        ("data: [cos]\nmethods: [cb, cb]", ["two entries are called 'cb'"]),
        ("data: [{generator: cos}]\nmethods: [cbreg]", ["methods[0]", "name it 'cb'"]),
        ("data: [cos]\nmethods: [cbreg]", ["methods[0]", "needs a response"]),
        (
            "data: [cos]\nmethods: [{method: ols, options: {coverge: 9}}]",
            ["methods[0].options.coverge", "'coverage'"],
        ),
        ("data: [cos]\nmethods: [{method: ols, options: {coverage: -1}}]", ["coverage must be"]),
        ("data: [cos]\nmethods: [{method: ols, options: {seed: 1}}]", ["at the top"]),
        ("data: [cos]\nmethods: [{method: cb, uses_truth: [pick-response]}]", ["each column"]),
        ("data: [cos]\nmethods: [{method: cb, uses_truth: [cover-inliers]}]", ["'coverage'"]),
        (
            "data: [cos]\nmethods: [{method: cbq, options: {start: lda}}]",
            ["options.start", "'lad'"],
        ),
        (
            "data: [cos]\nreport: quantile\nmethods: [cbq, {method: bb, options: {coverage: 9}}]",
            ["one coverage"],
        ),
        ("data: [cos]\nmethods: [mio-cb]\nsolver: scipp", [":3: solver", "'scip'"]),
        ("data: [cos]\nmethods: [mio-cb]\npairs: [[mio-cb, mio-bb]]", ["no method 'mio-bb'"]),
        ("data: [cos]\nmethods: [cb]\nreport: sweep", ["no option 'coverage'"]),
        ("data: [{bundled: [hbk], predictors: [X9]}]\nmethods: [cb]", ["no predictor 'X9'"]),
        ("data: [{bundled: [hbk], options: {box: 1}}]\nmethods: [cb]", ["data[0].options.box"]),
        (
            "data: [cos]\nmethods: [{method: cbq, options: {start: cb, start_options: {box: 1}}}]",
            ["'cb' has no option 'box'"],
        ),
        ("data: [location]\nmethods: [ltad]", ["location-error"]),
        ("data: [location]\nmethods: [pca]", ["data[0]", "location-error"]),
        ("data: [{collection: shift, parameters: {eps: 1}}]\nmethods: [cb]", ["'epsilon'"]),
        ("data: [{collection: cos, size_classes: [3]}]\nmethods: [cb]", ["classes 1 to 2"]),
        ("data: [{collection: cos, folder: x}]\nmethods: [cb]", ["exactly one of"]),
        ("data: [{files: a.csv}]\nmethods: [cb]", ["inlier_column"]),
        ("data: [{files: a.csv, inlier_column: k}]\nmethods: [cb]", ["data[0]", "no file matches"]),
        ("data: [{folder: nowhere}]\nmethods: [cb]", ["no manifest.json"]),
        ("data:\n\t- cos", [":2: not valid YAML", "not tabs"]),
        ("", ["must hold YAML keys"]),
    ],
)
def test_a_fault_gets_its_place_and_a_remedy(cli, write, text, parts):
    message = cli("run", write("my.yaml", text), code=2).stderr
    assert all(part in message for part in ["my.yaml", *parts]), message
    assert not Path("results").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding(cli, write, encoding):
    path = write("my.yaml", ("title: Größe\r\n" + BASE).encode(encoding))
    assert "100 tasks" in cli("run", path, "--dry-run").stdout


def test_a_pasted_config(cli, write):
    path = write("my.yaml", 'version: "1"\ndata:\u00a0[COS]\nmethods: [CB]\n')
    assert "100 tasks" in cli("run", path, "--dry-run").stdout


def test_dry_run_counts_tasks_and_writes_nothing(cli, write):
    path = write(
        "my.yaml",
        """
        data: [cos]
        profiles: {quick: {datasets: 10, time_limit: 10}}
        methods:
          - {method: cb, profiles: {quick: {datasets: all}}}
          - pca
          - {method: ols, profiles: {quick: {datasets: 2, time_limit: 100}}}
        """,
    )
    output = cli("run", path, "--profile", "quick", "--dry-run", "--jobs", 2).stdout
    assert "112 tasks" in output
    assert f"{(110 * 15 + 2 * 123) / 2 / 60:.1f} min" in output
    assert not Path("results").exists()


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
CHAIN = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(3000))
GRID = ", ".join(f"{name}: {list(range(2, 200))}" for name in ("p", "dx", "nu"))
MANY = ", ".join(f"{{method: ols, label: m{n}}}" for n in range(60))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("data: " + "[" * 5000 + "]" * 5000, "nests over 50"),
        ("data: &own [*own]", "nests over 50"),
        (CHAIN, "nests over 50"),
        (LAUGHS, "200,000 values"),
        ("#" * 1_000_001, "1,000,000 bytes"),
        ("data: [{collection: cos, datasets: 1000000000}]\nmethods: [ols]", "000 datasets"),
        (f"data: [{{collection: shift, parameters: {{{GRID}}}}}]\nmethods: [ols]", "size classes"),
        (f"data: [{{collection: cos, datasets: 100000}}]\nmethods: [{MANY}]", "datasets and fits"),
    ],
    ids=lambda text: text[:20],
)
def test_a_config_past_a_limit_is_refused(cli, write, text, message):
    error = cli("run", write("huge.yaml", text), "--dry-run", code=2).stderr
    assert message in error
    assert "the limit" in error


def test_a_profile_may_narrow_a_grid(cli, write, stored):
    narrow = "profiles: {quick: {datasets: 6, parameters: {nu: [2, 5]}}}"
    grid = "collection: shift, parameters: {p: 4, dx: 2, epsilon: 0.1}"
    write("my.yaml", f"report: contamination\ndata: [{{{grid}, {narrow}}}]\nmethods: [ols]")
    cli("run", "my.yaml", "--profile", "quick")
    rows = stored(
        "SELECT json_extract(facts, '$.nu') AS nu FROM datasets ORDER BY name", "results/quick"
    )
    assert [row["nu"] for row in rows] == [2, 5] * 3
    write("my.yaml", f"data: [{{bundled: [wood], {narrow}}}]\nmethods: [ols]")
    assert "only with a synthetic collection" in cli("run", "my.yaml", code=2).stderr
