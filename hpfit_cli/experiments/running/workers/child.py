"""The process in which tasks run, so that one can be killed. `supervisor.py` is the other end.

It reads pickled batches on standard input, and answers on standard output.
"""

import gc
import importlib
import os
import pickle
import queue
import shutil
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from hpfit.core.pipes import taken_input
from hpfit_cli.experiments.running.workers import forking, isolation
from hpfit_cli.support import recording

# What every child needs, and so what their parent imports.
_STAGES = [f"hpfit_cli.experiments.running.stages.{name}" for name in ("jobs", "scoring")]


def _listen(orders: IO[bytes], batches: "queue.SimpleQueue[Any]", scratch: Path) -> None:
    """The pipe closes when the supervisor dies, and then nothing of this process may live on."""
    try:
        while True:
            batches.put(pickle.load(orders))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        isolation.end_group(os.getpid())
        os._exit(1)


def run_batch(batch: bytes, data: bytes | None, send: Callable[[Any], None]) -> None:
    """Each task sends its parts as it makes them, and then its seconds.

    After `most_seconds` the other tasks go back, so that slow ones never queue behind each other.
    """
    function, tasks, most_seconds = pickle.loads(batch)
    given = data and pickle.loads(data)
    first = time.monotonic()
    recording.tell_to(lambda told: send(pickle.dumps(told)))
    for task in tasks:
        began = time.monotonic()
        for part in function(task, given):
            send(pickle.dumps(part))
        send(time.monotonic() - began)
        if time.monotonic() - first > most_seconds:
            break


def main(folder: str) -> None:
    """Without a scratch folder, this process is the parent of those that have one."""
    gc.set_threshold(20_000)  # Collecting among the imports would take a tenth of their time.
    if not folder:
        for name in _STAGES:
            importlib.import_module(name)
        folder = forking.serve_forks()
    answers, scratch = os.fdopen(os.dup(1), "wb"), Path(folder)
    isolation.become_worker(scratch)
    batches: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[taken_input(), batches, scratch], daemon=True).start()

    def send(message: Any) -> None:
        answers.write(pickle.dumps(message))  # In one piece, since any thread may tell of a read.
        answers.flush()

    if (bundle := batches.get()) is not None:
        pickle.loads(bundle).unpack(scratch / "study")
    send(None)
    while True:
        batch, data = batches.get()
        try:
            run_batch(batch, data, send)
            ending = None
        except Exception as error:
            ending = (pickle.dumps(error),)
        sys.stdout.flush()
        send(ending)
