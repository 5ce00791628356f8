"""Licences, time limits and the solver's process."""

import os
import signal
import sys

import gurobipy
import numpy as np
import psutil
import pyscipopt
import pytest

import hpfit
from hpfit.errors import BusySeatError, LicenceError, SizeLimitError
from hpfit.optimization.mixed_integer import gurobi, scip, solvers
from hpfit.optimization.mixed_integer.formulations import quantile_cb
from hpfit.optimization.mixed_integer.model import Request
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.generated import Generated

LARGE = Generated("bm", 0, 4).load().arguments()
HARD = find_real("hbk").load().arguments()
EASY = find_real("kootenay").load().arguments()


@pytest.fixture
def fresh_process():
    solvers._end_idle()
    solvers._notice.cache_clear()
    solvers.gurobi_fault.cache_clear()
    yield
    solvers._end_idle()
    solvers.gurobi_fault.cache_clear()


def solver_process():
    solvers.start_process()
    return psutil.Process(solvers._idle[-1]._child.pid)


def once_solving(monkeypatch, action):
    """Act at the solver's first word of progress."""
    solve, waiting = solvers.solve, [action]

    def watched(name, request, listen):
        return solve(name, request, lambda said: waiting.pop()() if waiting else listen(said))

    monkeypatch.setattr(solvers, "solve", watched)


def solve_here(monkeypatch, model):
    """In this process, by a subclass of SCIP's model."""
    monkeypatch.setattr(pyscipopt, "Model", model)
    monkeypatch.setattr(solvers, "solve", lambda _, *request: ("SCIP", scip.solve(*request)))


def test_the_bundled_licence_is_used_only_on_request(fresh_process, caplog, capfd):
    fault = solvers.gurobi_fault()
    if fault is None or not fault.size_limited:
        pytest.skip("Needs the bundled licence.")
    start = hpfit.fit(*LARGE, method="cbq")
    fit = hpfit.fit(*LARGE, method="mio-cb", start=start, time_limit=1)
    assert (fit.status, fit.details["solver"][:4]) == ("time_limit", "SCIP")
    assert 0 <= fit.lower_bound <= fit.objective <= start.objective
    assert hpfit.fit(*EASY, method="mio-cb").details["solver"].startswith("SCIP")
    assert not caplog.records
    for _ in range(2):
        fit = hpfit.fit(*EASY, method="mio-cb", solver="gurobi")
    assert fit.details["solver"].startswith("Gurobi")
    assert len(caplog.records) == caplog.text.count("non-production use only") == 1
    with pytest.raises(hpfit.InputError, match=r"too large.*--solver scip.*GRB_LICENSE_FILE"):
        hpfit.fit(*LARGE, method="mio-cb", solver="gurobi")
    assert capfd.readouterr().out == ""


def test_without_a_licence(fresh_process, monkeypatch, tmp_path, caplog):
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "none.lic"))
    assert hpfit.fit(*EASY, method="mio-cb").details["solver"].startswith("SCIP")
    assert "missing or has expired" in caplog.text
    with pytest.raises(hpfit.InputError, match=r"missing or has expired.*--solver scip"):
        hpfit.fit(*EASY, method="mio-cb", solver="gurobi")


@pytest.mark.parametrize(
    ("code", "raised"),
    [(10009, LicenceError), (10010, LicenceError), (10001, gurobipy.GurobiError)],
)
def test_faults_are_told_apart_by_their_codes(monkeypatch, code, raised):
    def refuse():
        raise gurobipy.GurobiError(code, "In other words")

    monkeypatch.setattr(gurobi, "_environment", refuse)
    model = quantile_cb(np.ones((3, 1)), np.arange(3.0), np.zeros(1), 2)
    with pytest.raises(raised):
        gurobi.solve(Request(model, 1, 1, 0, False), print)


@pytest.mark.parametrize(
    ("fault", "busy", "used"),
    [(None, False, "gurobi"), (None, True, "scip"), (SizeLimitError(), False, "scip")],
)
def test_auto_takes_gurobi_only_with_a_full_licence_and_a_free_seat(monkeypatch, fault, busy, used):
    def solve_with(name, *_):
        if busy and name == "gurobi":
            raise BusySeatError("Every seat is in use")
        return name, None

    monkeypatch.setattr(solvers, "gurobi_fault", lambda: fault)
    monkeypatch.setattr(solvers, "_solve_with", solve_with)
    assert solvers.solve("auto", Request(None, 1, 1, 0, False), print)[0] == used


@pytest.mark.parametrize("failing", ["gurobipy.Env", f"{gurobi.__name__}._environment"])
@pytest.mark.parametrize(
    ("code", "message"),
    [
        (10009, "Request denied: use limit (1) exceeded"),
        (10009, "All tokens currently in use"),
        (10009, "Single-use license. Another Gurobi process with pid 7 running."),
        (10030, "Too many sessions, 5 active sessions for a baseline of 2"),
        (10030, "Overage for too long, 4 active sessions and over the baseline for 34 minutes"),
        (10023, "Job rejected by compute server"),
    ],
)
def test_a_busy_seat_is_known_by_its_message(monkeypatch, failing, code, message):
    def refuse(**_):
        raise gurobipy.GurobiError(code, message)

    monkeypatch.setattr(failing, refuse)
    with pytest.raises(BusySeatError):
        gurobi.solve(Request(None, 1, 1, 0, False), print)


def test_a_solver_that_overruns_is_killed_and_the_start_survives():
    process = solver_process()
    process.suspend()
    start = hpfit.fit(*EASY, method="cbq")
    fit = hpfit.fit(*EASY, method="mio-cb", solver="scip", start=start, time_limit=0.2)
    assert (fit.status, fit.objective, fit.lower_bound) == ("time_limit", start.objective, 0)
    assert not process.is_running()
    assert hpfit.fit(*EASY, method="mio-cb", solver="scip").status == "optimal"


def test_a_solver_that_dies_is_reported_and_replaced(monkeypatch):
    once_solving(monkeypatch, solver_process().kill)
    with pytest.raises(hpfit.NoFitError, match="process died"):
        hpfit.fit(*HARD, method="mio-cb", solver="scip")
    solver_process().kill()
    psutil.wait_procs([psutil.Process(solvers._idle[-1]._child.pid)], timeout=10)
    assert hpfit.fit(*EASY, method="mio-cb", solver="scip").status == "optimal"


def test_numerical_trouble_keeps_the_best_fit_and_no_bound(monkeypatch, caplog):
    class Troubled(pyscipopt.Model):
        def optimizeNogil(self):
            super().optimizeNogil()
            raise Exception("SCIP: error in LP solver!")

    best = hpfit.fit(*EASY, method="exact-lqs").objective
    solve_here(monkeypatch, Troubled)
    fit = hpfit.fit(*EASY, method="mio-cb", start="ols")
    assert (fit.status, fit.lower_bound) == ("heuristic", 0)
    assert fit.objective == pytest.approx(best)
    assert "numerical trouble" in caplog.text


def test_ctrl_c_ends_the_solver(monkeypatch):
    process = solver_process()
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    once_solving(monkeypatch, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        hpfit.fit(*HARD, method="mio-cb", solver="scip")
    signal.signal(signal.SIGINT, earlier)
    assert not process.is_running()


def test_no_incumbent_is_a_clear_outcome():
    with pytest.raises(hpfit.NoFitError, match="Allow more time, or give a start"):
        hpfit.fit(*LARGE, method="mio-bm", solver="scip", start="cold", time_limit=0.05)


def test_the_start_uses_up_the_limit():
    options = {"start": "alg2-bm", "start_options": {"n_starts": 10**5}, "time_limit": 0.2}
    fit = hpfit.fit(*HARD, method="mio-cb", **options)
    assert (fit.status, fit.details["solver"]) == ("time_limit", None)
    assert fit.objective == fit.details["start_objective"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "cplex"}, "auto, gurobi, scip"),
        ({"constraints": [[1, 2]]}, "a pair"),
        ({"constraints": ([[1, 2, 3]], [0])}, "has 3 columns. It needs 1, or 2"),
        ({"constraints": ([[1]], [0, 1])}, "one value for each row"),
        ({"box": 0}, "positive"),
        ({"start_options": {"n_starts": 5}}, "needs a start"),
        ({"start": "cbq", "start_options": {"seed": 1}}, "shares the fit's seed"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(*EASY, method="mio-cb", **options)


@pytest.mark.parametrize("method", ["mio-cb", "mio-bm"])
def test_a_cold_search_on_scip_has_a_solution_from_its_first_node(method, monkeypatch):
    class OneNode(pyscipopt.Model):
        def optimizeNogil(self):
            self.setParam("limits/totalnodes", 1)
            super().optimizeNogil()

    solve_here(monkeypatch, OneNode)
    X, y = Generated("bm", 0, 0).load().arguments()
    fit = hpfit.fit(X, y, method=method, start="cold", solver="scip")
    assert next(nodes for _, value, _, nodes in fit.details["trace"] if value is not None) <= 1


@pytest.mark.skipif(sys.platform != "linux", reason="It looks in /proc.")
def test_no_thread_of_the_solvers_process_waits_on_standard_input():
    assert os.path.realpath(f"/proc/{solver_process().pid}/fd/0") == os.devnull


def test_a_solvers_process_that_never_starts_is_given_up(fresh_process, monkeypatch):
    monkeypatch.setattr(solvers, "START_SECONDS", 1e-3)
    with pytest.raises(hpfit.NoFitError, match="did not start"):
        solvers.start_process()
