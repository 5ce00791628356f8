"""A licence with one seat. It is a mock: a lock on a file, held while an environment is open."""

import fcntl
from pathlib import Path

import pytest

from hpfit.errors import BusySeatError, InputError
from hpfit.optimization.mixed_integer import solvers
from hpfit_cli.experiments.config.solver_choice import settled_solver
from hpfit_cli.experiments.running.stages import fitting

# Every process that starts with its folder on the path runs this.
ONE_SEAT = """
import fcntl, os, pathlib, gurobipy

FOLDER = pathlib.Path(__file__).parent

class Env(gurobipy.Env):
    def __init__(self, **settings):
        if (FOLDER / "expired").exists() and os.environ.get("NUMBA_NUM_THREADS") == "1":
            raise gurobipy.GurobiError(10009, "License expired")
        seat = os.open(FOLDER / "seat", os.O_CREAT | os.O_RDWR)
        try:
            fcntl.flock(seat, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            os.close(seat)
            raise gurobipy.GurobiError(10009, "Request denied: use limit (1) exceeded") from None
        super().__init__(**settings)
        SEATS.append(seat)

    def __exit__(self, *_):
        self.dispose()
        os.close(SEATS.pop())

SEATS, gurobipy.Env = [], Env
"""
CONFIG = "data: [{bundled: [kootenay, heart, pension]}]\nmethods: [mio-cb]\nsolver: gurobi\n"


def forget_the_licence():
    solvers._end_idle()
    solvers.gurobi_fault.cache_clear()
    settled_solver.cache_clear()


@pytest.fixture
def licence(write, monkeypatch):
    folder = write("licence/sitecustomize.py", ONE_SEAT).parent
    monkeypatch.syspath_prepend(folder)
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    forget_the_licence()
    yield folder
    forget_the_licence()


@pytest.mark.usefixtures("real_workers")
def test_workers_share_one_seat_and_a_licence_failure_is_not_final(cli, write, licence, stored):
    config, expired = write("own.yaml", CONFIG), Path(licence, "expired")
    expired.touch()
    cli("run", config, "--jobs", 1)
    assert {row["reason"][:10] for row in stored("SELECT reason FROM fits")} == {"No licence"}
    with Path(licence, "seat").open() as seat:  # The probe has let go of it.
        fcntl.flock(seat, fcntl.LOCK_EX | fcntl.LOCK_NB)
    expired.unlink()
    cli("run", config, "--jobs", 2)
    assert [row["outcome"] for row in stored("SELECT outcome FROM fits")] == ["fitted"] * 3


def test_a_busy_seat_is_waited_for(monkeypatch):
    tries = []

    def fit(*_):
        tries.append(True)
        if len(tries) < 3:
            raise InputError("busy") from BusySeatError()
        return "fit", 1.0

    monkeypatch.setattr(fitting, "_timed_fit", fit)
    monkeypatch.setattr(fitting, "SEAT_PAUSE", 0)
    assert fitting._once_a_seat_is_free(None, None, {}) == ("fit", 1.0)
