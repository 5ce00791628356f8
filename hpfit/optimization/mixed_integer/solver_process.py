"""The process in which a solver runs: requests arrive on stdin, and answers leave on stdout.

Solvers can overrun their own time limits by minutes, print banners, and crash. In a process of its
own, a solver can be killed at the deadline while its last incumbent stays with the caller.
"""

import gc
import importlib
import os
import pickle
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from hpfit.core.pipes import taken_input
from hpfit.errors import LicenceError, NoFitError
from hpfit.optimization.mixed_integer.model import Listener, Progress

READY = "ready"
# Seconds between two reports of the bound: at least this, and this share of the time so far.
LEAST_INTERVAL = 0.002
INTERVAL_SHARE = 0.02


def forward(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    """Queue each message on the stream, until the other end has gone."""
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(stream))


def main() -> None:
    orders, answers = taken_input(), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def exit_with_caller() -> None:
        forward(orders, requests)
        os._exit(0)

    def send(message: Any) -> None:
        try:
            pickle.dump(message, answers)
            answers.flush()
        except OSError:
            os._exit(0)

    threading.Thread(target=exit_with_caller, daemon=True).start()
    for name in ("scip", "gurobi"):
        with suppress(ImportError):
            importlib.import_module(f"{__package__}.{name}")
    gc.freeze()  # Or each collection would search the libraries too.
    while True:
        gc.collect()  # Freeing a large model is slow, and must not count against the next.
        send(READY)
        name, request = requests.get()
        _answer(name, request, send)


def _answer(name: str, request: Any, send: Callable[[Any], None]) -> None:
    try:
        solver = importlib.import_module(f"{__package__}.{name}")
        send(solver.version())
        listen, flush = _thinned(send)
        ending = solver.solve(request, listen)
        flush()
        send(ending)
    except LicenceError as error:
        send(error)
    except ImportError as error:
        send(LicenceError(f"The solver {name} cannot be imported ({error})"))
    except Exception as error:
        send(NoFitError(f"The solver {name} failed: {error}"))


def _thinned(send: Listener) -> tuple[Listener, Callable[[], None]]:
    """A listener that passes on every incumbent but few bounds, and a way to pass on the last."""
    began = last = time.monotonic()
    held: list[Progress] = []

    def flush() -> None:
        if held:
            send(held.pop())

    def listen(progress: Progress) -> None:
        nonlocal last
        now = time.monotonic()
        held[:] = [progress]
        if progress.values or now - last > max(LEAST_INTERVAL, INTERVAL_SHARE * (now - began)):
            last = now
            flush()

    return listen, flush
