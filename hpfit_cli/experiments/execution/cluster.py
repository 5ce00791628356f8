"""Running tasks on the workers of a dask scheduler. Only this process writes the store."""

import logging
import math
import pickle
import queue
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, Self

from hpfit.core.wording import counted, listed
from hpfit.errors import InputError
from hpfit_cli.collections.catalogue import Bundled
from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.execution import worker
from hpfit_cli.experiments.execution.pool import (
    OUT_OF_MEMORY,
    OVERRAN,
    Death,
    Result,
    Task,
    death_of,
)
from hpfit_cli.experiments.execution.supervisor import Answer, release, supervised
from hpfit_cli.experiments.tasks import DatasetTask
from hpfit_cli.support.console import notice

CONNECT_SECONDS = 15
# Tasks at the scheduler: these for each worker thread, and a backlog that lets a cluster grow.
TASKS_A_THREAD = 3
BACKLOG = 32
COUNT_SECONDS = 1.0
_SAME_RELEASE = "Install the same hpfit on every worker."


class ClusterPool:
    """As `LocalPool`. Dask runs a dead worker's task elsewhere, and each result is yielded once."""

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
        self._client.close(timeout=CONNECT_SECONDS)

    def _check_workers(self) -> None:
        """Workers that join later are checked with each task."""
        # As source text, since a worker without hpfit could not even unpickle the function.
        probe = f"__import__('{release.__module__}', fromlist=['']).release()"
        found = self._client.run(eval, probe, {}, on_error="return")
        others = [
            f"{address} has {own if isinstance(own, str) else f'no usable hpfit ({own})'}"
            for address, own in found.items()
            if own != release()
        ]
        if others:
            raise InputError(f"This is hpfit {release()}, but {listed(others, 3)}. {_SAME_RELEASE}")
        self._threads = len(found)
        waiting = " Waiting for one to join." * (not found)
        notice(f"{self._address} has {counted(len(found), 'worker')}.{waiting}")

    def run(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        timeout: Callable[[Task], float],
    ) -> Iterator[tuple[Task, Result | Death]]:
        # Unpacked apart, so that a task's own OSError is not taken for the scheduler's.
        for task, answer in self._answers(function, tasks, timeout):
            yield task, answer if isinstance(answer, Death) else _unpacked(answer)

    def _answers(
        self,
        function: Callable[[Task], Any],
        tasks: Iterable[Task],
        timeout: Callable[[Task], float],
    ) -> Iterator[tuple[Task, Answer | Death]]:
        waiting = deque(tasks)
        running: dict[str, Task] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while waiting or running:
                window = BACKLOG + TASKS_A_THREAD * self._threads_now()
                while waiting and len(running) < window:
                    task = waiting.popleft()
                    future = self._submit(function, task, timeout(task))
                    future.add_done_callback(finished.put)
                    running[future.key] = task
                try:
                    future = finished.get(timeout=COUNT_SECONDS)
                except queue.Empty:
                    continue
                yield running.pop(future.key), self._answer_of(future)
                future.release()
        except (CancelledError, OSError, getattr(self._dask.client, "ClosedClientError", OSError)):
            raise OSError(
                f"Lost the scheduler at {self._address}. Finished fits are in the store, and the "
                "same command resumes."
            ) from None

    def _threads_now(self) -> int:
        """Workers come and go, whether or not any fit ends."""
        if time.monotonic() - self._counted >= COUNT_SECONDS:
            before, self._threads = self._threads, sum(self._client.nthreads().values())
            self._counted = time.monotonic()
            if before and not self._threads:
                notice(f"\n{self._address} has no workers left. Waiting for one to join.")
            elif self._threads and not before:
                notice("\nA worker has joined.")
        return self._threads

    def _submit(self, function: Callable[[Any], Any], task: Any, timeout: float) -> Any:
        call = pickle.dumps(partial(worker.elsewhere, function, task))
        arguments = (call, timeout, release(), self._data_for(getattr(task, "dataset", task)))
        return self._client.submit(supervised, *arguments, key=f"hpfit-{uuid.uuid4().hex}")

    def _data_for(self, dataset: DatasetTask) -> Any:
        """What a worker could not make or find for itself, sent once for a dataset's run of tasks.

        It is a task's result, since scattered data would be lost with the worker that holds them.
        """
        if isinstance(dataset.source, Generated | Bundled):
            return None
        if dataset.key not in self._sent:
            data, key = pickle.dumps(worker.load(dataset)), f"data-{uuid.uuid4().hex}"
            self._sent = {dataset.key: self._client.submit(bytes, data, key=key)}
        return self._sent[dataset.key]

    def _answer_of(self, future: Any) -> Answer | Death:
        try:
            return future.result()
        except self._dask.KilledWorker:
            return Death("crashed", "several workers died while they held this task")
        except (ImportError, AttributeError) as error:
            raise InputError(f"A worker has no usable hpfit ({error}). {_SAME_RELEASE}") from None


def _unpacked(answer: Answer) -> Any:
    if answer.other_release is not None:
        raise InputError(
            f"This is hpfit {release()}, but a worker has {answer.other_release}. {_SAME_RELEASE}"
        )
    if answer.pickled is None:
        return OVERRAN if answer.overran else death_of(answer.exit_code or 0)
    succeeded, value = pickle.loads(answer.pickled)
    if isinstance(value, MemoryError):
        return OUT_OF_MEMORY
    if not succeeded:
        raise value
    return value
