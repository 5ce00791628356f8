"""Gurobi and SCIP behind one call, with a time limit that holds."""

import atexit
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from hpfit.errors import BusySeatError, InputError, LicenceError, NoFitError
from hpfit.optimization.mixed_integer.model import Ending, Listener, Model, Request
from hpfit.optimization.mixed_integer.solver_process import READY, forward

# A solver that has not stopped by itself is killed this long after its limit.
GRACE_SECONDS = 0.3
GRACE_SHARE = 0.02
# Importing the solvers takes a second, or far longer from a cluster's shared disk.
START_SECONDS = 120.0
BUNDLED_LICENCE_VARIABLES = 2000
RESTRICTED = (
    "Gurobi's licence here is size-limited, and for non-production use only: larger models will "
    "fail, and its terms forbid publishing results."
)
REMEDY = (
    'Use SCIP, which needs no licence (--solver scip, or solver="scip"), or install a full '
    "Gurobi licence and point GRB_LICENSE_FILE at it."
)


class _Process:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self._ready = False
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._child: Any = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-c",
                "from hpfit.optimization.mixed_integer.solver_process import main; main()",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C goes to the caller, which then ends this process.
        )
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with self._child.stdout as answers:
            forward(answers, self._inbox)
        self._inbox.put(NoFitError("The solver's process died. It may have run out of memory."))

    def is_ready(self) -> bool:
        """Waits until it can take a request, has died, or seems to hang."""
        with suppress(queue.Empty):
            self._ready = self._ready or self._inbox.get(timeout=START_SECONDS) == READY
        return self._ready and self._child.poll() is None

    def solve(self, name: str, request: Request, listen: Listener) -> tuple[str, Ending | None]:
        """The solver's name and version, and its ending unless it overran."""
        end = time.monotonic() + request.seconds * (1 + GRACE_SHARE) + GRACE_SECONDS
        self._ready, version = False, name
        with suppress(BrokenPipeError):  # Its death is in the inbox.
            pickle.dump((name, request), self._child.stdin)
            self._child.stdin.flush()
        while (left := end - time.monotonic()) > 0 or not self._inbox.empty():
            with suppress(queue.Empty):
                match self._inbox.get(timeout=min(max(left, 0), 3600)):
                    case str() as version:
                        pass
                    case Ending() as ending:
                        return version, ending
                    case Exception() as error:
                        raise error
                    case progress:
                        listen(progress)
        return version, None

    def end(self) -> None:
        self._child.kill()
        self._child.wait()
        with suppress(BrokenPipeError):
            self._child.stdin.close()


# Kept between fits, since starting one takes longer than solving a small model.
_idle: list[_Process] = []


@atexit.register
def _end_idle() -> None:
    while _idle:
        if (process := _idle.pop()).owner == os.getpid():
            process.end()


def _take() -> _Process:
    with suppress(IndexError):
        while process := _idle.pop():
            if process.owner == os.getpid():  # A forked child must leave its parent's alone.
                if process.is_ready():
                    return process
                process.end()
    process = _Process()
    if not process.is_ready():
        process.end()
        raise NoFitError("The solver's process did not start.")
    return process


def start_process(solver: str = "scip") -> None:
    """Have a process waiting and the licence known, so that neither counts against a time limit."""
    if solver != "scip":
        gurobi_fault()
    _idle.append(_take())


def solve(solver: str, request: Request, listen: Listener) -> tuple[str, Ending]:
    """Solve with "scip", "gurobi" or "auto". Returns the name and version of the one used."""
    began = time.monotonic()
    if _uses_gurobi(solver):
        try:
            return _solve_with("gurobi", request, listen)
        except LicenceError as fault:
            if solver != "auto":
                raise InputError(f"{fault}. {REMEDY}") from fault
            _notice(f"{fault}, so SCIP solves it.")
    left = max(request.seconds - (time.monotonic() - began), 0)
    return _solve_with("scip", request._replace(seconds=left), listen)


def _uses_gurobi(solver: str) -> bool:
    """Unless asked for, only with a full licence: the bundled one is not for production."""
    if solver == "scip" or (fault := gurobi_fault()) is None:
        return solver != "scip"
    if solver == "gurobi" and fault.size_limited:
        _notice(RESTRICTED)
    elif solver == "auto" and not fault.size_limited:
        _notice(f"{fault}, so SCIP solves it.")
    return solver == "gurobi"


@cache
def gurobi_fault() -> LicenceError | None:
    """Why Gurobi cannot take models of every size here, if it cannot."""
    model = Model()
    model.add(np.zeros(BUNDLED_LICENCE_VARIABLES + 1), cost=1)
    try:
        _solve_with("gurobi", Request(model, 1, 60, 0, False), lambda _: None)
    except BusySeatError:  # Only a full licence counts seats.
        return None
    except LicenceError as fault:
        return fault
    return None


def _solve_with(name: str, request: Request, listen: Listener) -> tuple[str, Ending]:
    process, reusable = _take(), False
    try:
        version, ending = process.solve(name, request, listen)
        reusable = ending is not None
    except LicenceError:
        reusable = True
        raise
    finally:
        if reusable:
            _idle.append(process)
        else:
            process.end()
    return version, ending or Ending("time_limit", None)


@cache
def _notice(message: str) -> None:
    logging.getLogger("hpfit").warning(message)
