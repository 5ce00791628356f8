"""Methods that misbehave on purpose."""

import ctypes
import os
import signal
import time
from pathlib import Path

from hpfit.errors import ShapeError
from hpfit.methods.least_squares import fit_pca


def hang(problem):
    # A C call that holds the interpreter's lock, which no Python handler or thread could interrupt.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.alarm(0)
    while True:
        ctypes.PyDLL(None).sleep(1000)


def run_to_deadline(problem):
    while not problem.deadline.reached():
        time.sleep(0.01)
    return problem.result(problem.least_squares(), 0.0)


def exit_abruptly(problem):
    os._exit(7)


def get_killed(problem):
    os.kill(os.getpid(), signal.SIGKILL)


def exhaust_memory(problem):
    raise MemoryError


def raise_error(problem):
    raise ZeroDivisionError("no luck")


def refuse(problem):
    raise ShapeError("too narrow")


def count_threads(problem):
    import numba
    from threadpoolctl import threadpool_info

    threads = [numba.config.NUMBA_NUM_THREADS, *(pool["num_threads"] for pool in threadpool_info())]
    return problem.result(problem.least_squares(), max(threads))


def fail_until_mended(problem):
    if "MENDED" not in os.environ:
        raise RuntimeError("broken")
    return fit_pca(problem)


def hang_plainly(X, y):
    hang(None)


def crash_plainly(X, y):
    os._exit(7)


def lose_a_file(job, sent):
    raise FileNotFoundError("a file is gone")


def nap(X, y):
    time.sleep(0.02)
    return X[0], 0.0


def wait_for_leave(X, y, folder):
    Path(folder, f"{os.getpid()}.pid").touch()
    time.sleep(0.1)
    while Path(folder, "hold").exists():
        time.sleep(0.02)
    return X[0], 0.0
