"""Running tasks on the workers of a dask scheduler. Only this process writes the store."""

import logging
import math
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Self

from hpfit.core.wording import counted, listed
from hpfit.errors import InputError
from hpfit_cli.collections.catalogue import Bundled
from hpfit_cli.experiments.planning.tasks import Whole
from hpfit_cli.experiments.running.workers.pool import Collect
from hpfit_cli.experiments.running.workers.supervisor import (
    Answer,
    Batch,
    release,
    retire,
    supervised,
)
from hpfit_cli.support.console import notice
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.study_folders import Bundle

CONNECT_SECONDS = 15
# Batches at the scheduler: these for each worker thread, and a backlog that lets a cluster grow.
BATCHES_A_THREAD = 3
BACKLOG = 32
# Dask's `adapt` asks for a thread for each 5 s of work that it sees. So, within two limits, short
# batches are sent until each thread has this much, which lets a cluster double at each step.
SECONDS_A_THREAD = 12.0
MOST_BATCHES_A_THREAD, MOST_DATA_BYTES = 200, 200_000_000
COUNT_SECONDS = 1.0
_SAME_RELEASE = "Install the same hpfit on every worker."


class ClusterPool:
    """A `Pool`. Dask runs a dead worker's batch elsewhere, and each answer is given once."""

    batch_seconds = 1.0  # A scheduler can pass on only some hundreds a second.

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs dask.distributed: install hpfit's `cluster` extra."
            ) from None
        self._dask, self._address = distributed, address
        self._threads, self._counted = 0, -math.inf
        self._sent: dict[str, Any] = {}
        self._run, self._data_bytes = uuid.uuid4().hex, 0
        self.session, self._bundle, self._held_bundle = "", Bundle.of([]), None
        # Each with the bytes of data sent for it. Dask drops a task whose future nobody holds.
        self._futures: dict[Any, int] = {}
        # It logs a traceback for each fault that is explained here.
        for name in ("distributed", "distributed.client", "distributed.batched"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except ValueError as error:
            raise InputError(f"'{address}' is no scheduler's address: {error}") from None
        except (OSError, RuntimeError):
            raise OSError(f"No dask scheduler answers at {address}.") from None

    def __enter__(self) -> Self:
        try:
            self._check_workers()
        except BaseException:
            self._client.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self.session and self._client.status == "running":
            with suppress(Exception):  # They go anyway when later runs need their place.
                self._client.cancel(list(self._futures))
                self._client.run(retire, self._run, on_error="ignore")
        self._client.close(timeout=CONNECT_SECONDS)

    def _check_workers(self) -> None:
        """Workers that join later are checked with each task."""
        # As source text, since a worker without hpfit could not even unpickle the function.
        probe = f"__import__('{release.__module__}', fromlist=['']).release()"
        found = self._client.run(eval, probe, {}, on_error="return")
        others = [
            f"{address} has {answer if isinstance(answer, str) else f'no usable hpfit ({answer})'}"
            for address, answer in found.items()
            if answer != release()
        ]
        if others:
            raise InputError(f"This is hpfit {release()}, but {listed(others, 3)}. {_SAME_RELEASE}")
        self._threads = len(found)
        waiting = " Waiting for one to join." * (not found)
        notice(f"{self._address} has {counted(len(found), 'worker')}.{waiting}")

    def begin(self, plug_ins: Collection[PlugIn]) -> None:
        self._bundle = Bundle.of(each.home for each in plug_ins)
        self._renew(bool(plug_ins))

    def send(self, paths: Collection[Path]) -> None:
        """In a new session, since a child may remember the files' stand-ins."""
        if new := set(paths) - self._bundle.files.keys():
            self._bundle.add(new)
            self._renew(True)

    def _renew(self, has_plug_ins: bool) -> None:
        self.session = (self._run + uuid.uuid4().hex) * has_plug_ins
        self._held_bundle = self._held(pickle.dumps(self._bundle)) if has_plug_ins else None

    def threads(self) -> int:
        """Workers come and go, whether or not any fit ends."""
        if time.monotonic() - self._counted >= COUNT_SECONDS:
            with self._connected():
                before, self._threads = self._threads, sum(self._client.nthreads().values())
            self._counted = time.monotonic()
            if before and not self._threads:
                notice(f"\n{self._address} has no workers left. Waiting for one to join.")
            elif self._threads and not before:
                notice("\nA worker has joined.")
        return self._threads

    def has_room(self, batches: int, seconds: float) -> bool:
        threads = self.threads()
        return batches < BACKLOG + BATCHES_A_THREAD * threads or (
            seconds < SECONDS_A_THREAD * threads
            and batches < MOST_BATCHES_A_THREAD * threads
            and self._data_bytes < MOST_DATA_BYTES
        )

    def must_send(self, whole: Whole) -> bool:
        return whole.reads_files and not isinstance(whole.source, Bundled)

    def submit(self, batch: Batch, sent: Whole | None, done: Callable[[Collect], None]) -> None:
        size = 0
        if sent is not None and sent.key not in self._sent:  # Once for a dataset's run of jobs.
            data = pickle.dumps(sent.load())
            self._sent, size = {sent.key: self._held(data)}, len(data)
        arguments = (tuple(batch), release(), self._held_bundle, sent and self._sent[sent.key])
        with self._connected():
            future = self._client.submit(supervised, *arguments, key=f"hpfit-{uuid.uuid4().hex}")
        self._futures[future] = size
        self._data_bytes += size
        future.add_done_callback(lambda ended: done(partial(self._answer_of, ended)))

    def _held(self, value: bytes) -> Any:
        """As a task's result, since scattered data would be lost with the worker that has them."""
        with self._connected():
            return self._client.submit(bytes, value, key=f"data-{uuid.uuid4().hex}")

    def _answer_of(self, future: Any) -> Answer:
        try:
            with self._connected():
                answer = future.result()
        except self._dask.KilledWorker:
            return Answer(parts=[[]])
        except (ImportError, AttributeError) as error:
            raise InputError(f"A worker has no usable hpfit ({error}). {_SAME_RELEASE}") from None
        finally:
            self._data_bytes -= self._futures.pop(future)
            future.release()
        if answer.other_release is not None:
            raise InputError(
                f"This is hpfit {release()}, but a worker has {answer.other_release}. "
                + _SAME_RELEASE
            )
        return answer

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except (CancelledError, OSError, getattr(self._dask.client, "ClosedClientError", OSError)):
            raise OSError(
                f"Lost the scheduler at {self._address}. Finished fits are in the store, and the "
                "same command resumes."
            ) from None
