"""Running tasks in local worker processes, any of which may die."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from pebble import ProcessExpired, ProcessPool

from hpfit_cli.experiments.execution import isolation
from hpfit_cli.experiments.records import Outcome

Task = TypeVar("Task")
Result = TypeVar("Result")

MOST_RESTARTS = 3


class Death(NamedTuple):
    """Why a task's worker gave no answer."""

    outcome: Outcome
    reason: str


OVERRAN = Death("timed_out", "killed, since it ran well past its time limit")
OUT_OF_MEMORY = Death("out_of_memory", "the dataset does not fit in memory")


class Pool(Protocol):
    def run(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        timeout: Callable[[Task], float],
    ) -> Iterator[tuple[Task, Result | Death]]:
        """Yield each task with its result as it finishes. An exception in a task is raised here."""


class LocalPool:
    """Workers start on first use, and stay warm from one experiment to the next."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool: ProcessPool | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def run(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        timeout: Callable[[Task], float],
    ) -> Iterator[tuple[Task, Result | Death]]:
        waiting = deque(tasks)
        running: dict[Future[Any], Task] = {}
        restarts = 0
        while waiting or running:
            try:
                while waiting and len(running) < 2 * self._jobs:
                    task = waiting[0]
                    future = self._started().schedule(function, [task], timeout=timeout(task))
                    running[future] = waiting.popleft()
                for finished in wait(running, return_when=FIRST_COMPLETED).done:
                    result = _result_of(finished)
                    restarts = 0
                    yield running.pop(finished), result
            except RuntimeError as error:
                # The death of an idle worker breaks the pool, through no task's fault.
                if not isinstance(error, BrokenProcessPool) and self._started().active:
                    raise
                restarts += 1
                if restarts > MOST_RESTARTS:
                    raise OSError("The worker processes keep dying. Try fewer --jobs.") from None
                self._stop()
                waiting.extendleft(running.values())
                running.clear()

    def _started(self) -> ProcessPool:
        if self._pool is None:
            # Forking a process that runs BLAS threads can deadlock the child.
            context: Any = multiprocessing.get_context("spawn")
            self._pool = ProcessPool(self._jobs, initializer=isolation.prepare, context=context)
        return self._pool

    def _stop(self) -> None:
        if self._pool is not None:
            self._pool.stop()
            self._pool.join()
            self._pool = None


def _result_of(future: Future[Result]) -> Result | Death:
    try:
        return future.result()
    except TimeoutError:
        return OVERRAN
    except MemoryError:
        return OUT_OF_MEMORY
    except ProcessExpired as death:
        return death_of(death.exitcode)


def death_of(exit_code: int) -> Death:
    if exit_code >= 0:
        return Death("crashed", f"the worker exited with code {exit_code}")
    cause = -exit_code
    if cause == isolation.ALARM:
        return OVERRAN
    if cause == signal.SIGKILL:
        return Death("out_of_memory", "killed by SIGKILL, which usually means out of memory")
    return Death("crashed", f"the worker died of signal {cause} ({signal.strsignal(cause)})")
