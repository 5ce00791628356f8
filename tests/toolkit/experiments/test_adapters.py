"""Functions, estimators, R scripts and commands as methods."""

import json
import sys

import numpy as np
import psutil
import pytest
from sklearn.cross_decomposition import PLSRegression
from sklearn.linear_model import HuberRegressor, RANSACRegressor

import hpfit
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.generated import Generated

WOOD = "version: 3\ndata: [{bundled: [wood]}]\nmethods:\n"
X, Y = find_real("wood").load().arguments()
OLS_IN_R = """
fit <- function(X, y) with(lm.fit(cbind(1, X), y), list(coef = coefficients[-1],
                                                        intercept = coefficients[1]))
"""


@pytest.fixture
def rows(cli, write, stored, fit_rows):
    """Runs the methods, and gives each label's stored row."""

    def run(*methods, head=WOOD, tail=""):
        config = write("my.yaml", head + "".join(f"  - {each}\n" for each in methods) + tail)
        cli("run", config, "--jobs", 1)
        by_key = {row["key"]: row for row in stored("SELECT * FROM fits")}
        for row in by_key.values():
            row |= {
                name: json.loads(row[name] or "null") for name in ("coef", "outliers", "details")
            }
        return {row["method"]: by_key[row["key"]] for row in fit_rows()}

    return run


def script(write, name, text):
    write(name, f"#!{sys.executable}\n{text}\n").chmod(0o755)


def test_estimators(rows):
    found = rows(
        "{estimator: 'sklearn.linear_model:HuberRegressor', options: {epsilon: 1.5, max_iter: 1}}",
        "{estimator: 'sklearn.linear_model:RANSACRegressor'}",
        "{estimator: 'sklearn.cross_decomposition:PLSRegression'}",
    )
    with pytest.warns(UserWarning, match="converge"):
        huber = HuberRegressor(epsilon=1.5, max_iter=1).fit(X, Y)
    ransac = RANSACRegressor(random_state=found["RANSACRegressor"]["seed"]).fit(X, Y)
    for model in (huber, ransac, PLSRegression().fit(X, Y)):
        row = found[type(model).__name__]
        assert row["intercept"] + X @ row["coef"] == pytest.approx(model.predict(X))
    assert (
        found["RANSACRegressor"]["outliers"] == (np.flatnonzero(~ransac.inlier_mask_) + 1).tolist()
    )
    assert "converge" in found["HuberRegressor"]["details"]["warnings"][0]


@pytest.mark.usefixtures("real_workers")
def test_one_r_process_serves_every_fit_and_its_start_is_not_timed(rows, write, stored, r):
    write(
        "own.R",
        """\ufeffSys.sleep(0.5)
        fit <- function(X, y, seed, text, sizes, nested, ...) {
          cat("chatter"); warning("careful")
          list(coef = X[2, ], intercept = y[3], outliers = c(1, 20), details = list(
            process = Sys.getpid(), draw = runif(1), seed = seed, text = text, sizes = sum(sizes),
            nested = nested$a, more = names(list(...)), grid = diag(2), gap = NA))
        }""",
    )
    options = """{text: 'é"); q() #', sizes: [1, 2e-1], nested: {a: true}, extra: null}"""
    row = rows(f"{{r: own.R, repeats: 3, options: {options}}}")["own.R"]
    assert (row["coef"], row["intercept"], row["outliers"]) == (X[1].tolist(), Y[2], [1, 20])
    all_rows = stored("SELECT seconds, details FROM fits")
    details = [json.loads(each["details"]) for each in all_rows]
    assert [len({each[key] for each in details}) for key in ("process", "draw")] == [1, 3]
    assert max(each["seconds"] for each in all_rows) < 0.5
    assert not psutil.pid_exists(details[0]["process"]) or is_dead(details[0]["process"])
    del row["details"]["process"], row["details"]["draw"]
    assert row["details"] == {
        "seed": row["seed"] % 2**31,
        "text": 'é"); q() #',
        "sizes": 1.2,
        "nested": True,
        "more": "extra",
        "grid": [[1, 0], [0, 1]],
        "gap": None,
        "warnings": ["careful"],
    }


def test_r_is_compiled_off_the_clock_and_may_return_anything(rows, write, r):
    write(
        "own.R",
        """is_compiled <- function(f) any(grepl("<bytecode", capture.output(print(f))))
        seldom <- function() for (step in 1:2) step
        fit <- function(X, y) {
          if (requireNamespace("absentPackage", quietly = TRUE)) absentPackage::f()
          list(coef = X[1, ], intercept = 0, details = list(
            compiled = is_compiled(seldom), model = lm(y ~ X), version = numeric_version("1.2"),
            time = as.POSIXlt("2020-01-02"), empty = "", place = emptyenv()))
        }""",
    )
    details = rows("{r: own.R}")["own.R"]["details"]
    assert details.pop("model")["rank"] == X.shape[1] + 1
    assert [*details.values()] == [True, "1.2", "2020-01-02", "", "environment"]


def test_r_may_fail_or_quit_and_go_on(rows, write, r):
    write(
        "own.R",
        'inner <- function() stop("no luck")\nfit <- function(X, y, way) {\n'
        "if (nrow(X) == 20 && X[1] == 0.573) switch(way, error = inner(), quit = q(status = 3))\n"
        "list(coef = X[1, ], intercept = 0) }",
    )
    found = rows("{r: own.R, label: r, grid: {way: [error, quit, fine]}}")
    error, ended, fine = found.values()
    assert (error["reason"], fine["outcome"]) == ("own.R: no luck", "fitted")
    assert "inner()" in error["details"]["traceback"]
    assert "exited with code 3" in ended["reason"]


def test_the_protocol_of_a_command(rows, write):
    script(
        write,
        "echo",
        "import json, os, sys\nasked = json.load(sys.stdin)\nprint('a banner')\n"
        "details = {'asked': asked, 'words': sys.argv[1:], 'here': os.path.isfile('my.yaml')}\n"
        "print(json.dumps({'coef': asked['X'][0], 'intercept': 2, 'outliers': [0, 4], "
        "'details': details, 'seconds': 0.125}))",
    )
    script(write, "fails", "raise SystemExit('out of luck')")
    script(write, "babbles", "print('fine')")
    script(write, "declines", """print('{"unsupported": "too wide"}')""")
    found = rows(
        "{command: [./echo, '$HOME; ls', 3], label: echo, options: {a: [1e-3]}}",
        *(f"{{command: ./{name}}}" for name in ("fails", "babbles", "declines")),
    )
    echo = found["echo"]
    assert (echo["coef"], echo["outliers"], echo["seconds"]) == (X[0].tolist(), [1, 5], 0.125)
    assert 0 < echo["details"]["asked"].pop("time_limit") <= 60
    asked = {"version": 1, "X": X.tolist(), "y": Y.tolist(), "seed": echo["seed"]}
    asked |= {"fit_intercept": True, "options": {"a": [0.001]}}
    assert echo["details"] == {"asked": asked, "words": ["$HOME; ls", "3"], "here": True}
    assert found["./fails"]["reason"] == "'./fails' exited with code 1: out of luck"
    assert "It printed: fine" in found["./babbles"]["reason"]
    assert found["./declines"]["outcome"] == "unsupported"


def is_dead(pid):
    try:
        psutil.Process(pid).wait(5)
    except psutil.NoSuchProcess:
        return True
    except psutil.TimeoutExpired:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.usefixtures("real_workers")
def test_a_method_that_times_out_leaves_no_process(cli, write, stored, tmp_path, r):
    write("forks", "#!/bin/sh\necho $$ >> pids\nsleep 600 &\necho $! >> pids\nwait\n").chmod(0o755)
    write(
        "own.R", 'fit <- function(X, y) { write(Sys.getpid(), "pids", append = TRUE); repeat {} }'
    )
    methods = "  - {command: ./forks}\n  - {r: own.R}\nprofiles: {workstation: {time_limit: 0.01}}"
    cli("run", write("my.yaml", WOOD + methods), "--jobs", 2)
    assert stored("SELECT outcome FROM fits") == [{"outcome": "timed_out"}] * 2
    pids = [*map(int, (tmp_path / "pids").read_text().split())]
    assert len(pids) == 3
    assert all(map(is_dead, pids))


def test_any_exception_costs_one_row_and_keeps_its_traceback(rows, write, cli):
    write(
        "faults.py",
        r"""
import sys
class Mute(Exception):
    def __str__(self): raise ValueError
def fit(X, y, way):
    if way == "exit": sys.exit(3)
    if way == "odd": return {"coef": X[0], "intercept": 0, "details": {1: len, "s": {"\ud800"}}}
    if way == "text": raise ValueError("a\ud800\x00\x1b[2J")
    raise KeyboardInterrupt if way == "interrupt" else Mute
""",
    )
    found = rows("{method: 'faults:fit', grid: {way: [interrupt, exit, text, mute, odd]}}", "ols")
    assert [row["reason"] for row in found.values()] == [
        *("KeyboardInterrupt", "SystemExit: 3", r"ValueError: a\ud800\x00\x1b[2J"),
        *("Mute: (its message cannot be shown)", None, None),
    ]
    assert 'faults.py", line 6, in fit' in found["faults:fit (way=exit)"]["details"]["traceback"]
    assert "6 of 6 fits" in cli("run", "my.yaml").stderr


def test_a_functions_outliers_and_details_are_kept(rows, write, fit_rows, monkeypatch, tmp_path):
    write(
        "kept.py",
        "import numpy as np\ndef fit(X, y):\n"
        "    details = {'weights': np.arange(len(X)), 'mask': y > 0.5, 'scale': 'mad'}\n"
        "    return {'coef': X[0], 'intercept': 0, 'outliers': y > 0.5, 'details': details}\n"
        "def weight(fit, data):\n    return fit.details['weights'][fit.details['mask']].sum()",
    )
    row = rows("'kept:fit'", tail="metrics: ['kept:weight']")["kept:fit"]
    assert row["outliers"] == (np.flatnonzero(Y > 0.5) + 1).tolist()
    assert float(fit_rows()[0]["weight"]) == np.flatnonzero(Y > 0.5).sum()
    monkeypatch.syspath_prepend(tmp_path)
    fit = hpfit.fit(X, Y, method="kept:fit")
    assert (fit.outliers.tolist(), fit.details["scale"]) == ((Y > 0.5).tolist(), "mad")
    assert fit.scale > 0


def test_the_response_is_picked_for_any_method(rows, write, r):
    write("ols.R", OLS_IN_R)
    write(
        "own.py",
        "import hpfit\ndef regression(X, y):\n    return hpfit.fit(X, y + 0, method='ols')\n"
        "def general(X, y):\n    assert y is None\n    return hpfit.fit(X, method='ols')",
    )
    methods = ["method: ols", "method: 'own:regression'", "method: 'own:general'", "r: ols.R"]
    methods.append("estimator: 'sklearn.linear_model:LinearRegression'")
    found = rows(
        *(f"{{{each}, uses_truth: [pick-response]}}" for each in methods),
        "{estimator: 'sklearn.linear_model:LinearRegression', label: blind}",
        head="data: [{collection: cos, size_classes: [2], datasets: 1}]\nmethods:\n",
    )
    blind = hpfit.fit(Generated("cos", 0, 1).load().points, method="ols")
    assert found.pop("blind")["coef"] == pytest.approx(blind.coef, abs=1e-7)
    for row in found.values():
        assert row["coef"] == pytest.approx(found["ols"]["coef"], abs=1e-7)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("'own:fot'", "method: Cannot import 'own:fot'"),
        ("'own:fit'", "options: 'own:fit' needs a value for its parameter 'penalty'"),
        ("{method: 'own:fit', grid: {penalti: [1]}}", "grid.penalti: Method 'own:fit' has no"),
        ("'broken:fit'", "broken.py, line 2"),
        ("{method: ols, depends: [own.py]}", "depends: it goes only with a method of your own"),
        ("{method: 'own:fit', depends: [gone.ini]}", "gone.ini, which does not exist"),
        ("{method: ols, r: own.R}", "exactly one of method, estimator, r and command"),
        ("{estimator: HuberRegressor}", "module:class"),
        ("{estimator: 'sklearn.tree:DecisionTreeRegressor'}", "fits no hyperplane"),
        ("{estimator: 'sklearn.linear_model:PoissonRegressor'}", "does not predict"),
        ("{estimator: 'sklearn.linear_model:Ridge', options: {alfa: 1}}", "mean 'alpha'"),
        ("{estimator: 'sklearn.linear_model:Ridge', options: {alpha: -1}}", "'alpha' parameter"),
        ("{command: [./absent]}", "command: there is no program './absent'"),
        ("{command: [./own.py]}", "not executable"),
        ("{r: absent.R}", "r: there is no script"),
        (
            f"{{method: ols, grid: {{a: {list(range(40))}, b: {list(range(40))}}}}}",
            "limit is 1,000",
        ),
    ],
)
def test_a_fault_is_found_before_any_fit(cli, write, tmp_path, method, message):
    write("own.py", "def fit(X, y, penalty): ...")
    write("broken.py", "import sys\nsys.exit(1)")
    error = cli("run", write("my.yaml", f"{WOOD}  - {method}"), code=2).stderr
    assert "my.yaml:4: methods[0]" in error
    assert message in error
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("fit <- function(X, y) {\n)", "{}", "own.R:2:1: unexpected ')'"),
        ("other <- 1", "{}", "must define a function fit"),
        ("fit <- function(X, y) absentPackage::f()", "{}", "absentPackage"),
        ("fit <- function(X, y, tuning) 0", "{}", "value for its parameter 'tuning'"),
        ("fit <- function(X, y, tuning = 1) 0", "{tunin: 2}", "Did you mean 'tuning'"),
    ],
)
def test_a_fault_of_an_r_script_is_too(cli, write, r, text, options, message):
    write("own.R", text)
    error = cli(
        "run", write("my.yaml", f"{WOOD}  - {{r: own.R, options: {options}}}"), code=2
    ).stderr
    assert "my.yaml:4: methods[0]" in error
    assert message in error


def test_no_r(cli, write, monkeypatch):
    write("own.R", OLS_IN_R)
    monkeypatch.setenv("PATH", "")
    error = cli("run", write("my.yaml", f"{WOOD}  - {{r: own.R}}"), code=2).stderr
    assert "my.yaml:4: methods[0].r: this needs R" in error
