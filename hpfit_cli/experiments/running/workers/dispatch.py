"""Dealing jobs out to a pool in batches, since a small fit takes less time than sending it."""

import math
import pickle
import queue
import signal
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from hpfit_cli.experiments.planning.tasks import Whole
from hpfit_cli.experiments.running.workers.pool import Collect, Pool
from hpfit_cli.experiments.running.workers.supervisor import Answer, Batch
from hpfit_cli.experiments.store.records import Outcome
from hpfit_cli.support.recording import Told
from hpfit_cli.support.study_folders import UnsentError

# A batch that has taken so many times as long as it should hands its other jobs back.
PATIENCE = 3
# What a job of an untried kind is taken to need.
UNTRIED_SECONDS = 5.0
# The most jobs that a pool holds at once, which bounds the memory for them and their answers.
MOST_HELD = 100_000
# How often to look at the pool while nothing ends.
WAKE_SECONDS = 1.0


class Death(NamedTuple):
    """Why a job's worker gave no full answer."""

    outcome: Outcome
    reason: str


OVERRAN = Death("timed_out", "killed, since it ran well past its time limit")
OUT_OF_MEMORY = Death("out_of_memory", "it does not fit in memory")


class AnyJob(Protocol):
    @property
    def whole(self) -> Whole: ...

    @property
    def kind(self) -> Hashable:
        """Jobs of one kind are expected to take about as long."""

    @property
    def owner(self) -> str:
        """Only jobs of one owner share a process, so they should come together."""

    @property
    def timeout(self) -> float: ...


Job = TypeVar("Job", bound=AnyJob)


class Ended(NamedTuple, Generic[Job]):
    """`parts` are what the job yielded, before any `death`."""

    job: Job
    parts: list[Any]
    death: Death | None = None


class _Held(NamedTuple, Generic[Job]):
    """A batch at the pool, and how long it is expected to take."""

    jobs: list[Job]
    seconds: float
    is_second_try: bool = False


class Dispatch(Generic[Job]):
    """Iterating gives the jobs that have ended since the last step. A job's exception is raised."""

    def __init__(
        self,
        pool: Pool,
        hear: Callable[[Told], None],
        function: Callable[[Job, Any], Iterable[Any]],
        jobs: Iterable[Job],
        count: int,
    ) -> None:
        self._pool, self._hear, self._function = pool, hear, function
        self._later, self._next, self._waiting = iter(jobs), deque[Job](), count
        self._expected: dict[Hashable, float] = {}
        self._finished: queue.SimpleQueue[tuple[_Held[Job], Collect]] = queue.SimpleQueue()
        self._running, self._held_jobs, self._held_seconds = 0, 0, 0.0

    def add(self, jobs: list[Job]) -> None:
        """They come next."""
        self._next.extendleft(reversed(jobs))
        self._waiting += len(jobs)

    def __iter__(self) -> Iterator[list[Ended[Job]]]:
        while self._waiting or self._running:
            self._fill()
            try:
                finished = [self._finished.get(timeout=WAKE_SECONDS)]
            except queue.Empty:
                continue
            finished += [self._finished.get() for _ in range(self._finished.qsize())]
            ended: list[Ended[Job]] = []
            try:
                for held, collect in finished:
                    self._count(held, -1)
                    self._read(held, collect(), ended)
                self._fill()  # So that workers go on while these are stored.
            except Exception:
                yield ended
                raise
            yield ended

    def _fill(self) -> None:
        while (
            self._pool.has_room(self._running, self._held_seconds)
            and self._waiting
            and self._held_jobs < MOST_HELD
        ):
            self._submit(self._batch())

    def _batch(self) -> _Held[Job]:
        """A job of an untried kind goes alone, and towards the end batches shrink."""
        most = math.ceil(min(self._waiting, MOST_HELD) / (2 * max(self._pool.threads(), 1)))
        jobs, seconds = list[Job](), 0.0
        while len(jobs) < most:
            if not self._next:
                self._next.append(next(self._later))
            job = self._next[0]
            more = seconds + self._expected.get(job.kind, UNTRIED_SECONDS)
            if jobs and (more > self._pool.batch_seconds or not self._go_together(job, jobs[0])):
                break
            jobs.append(self._next.popleft())
            seconds = more
        self._waiting -= len(jobs)
        return _Held(jobs, seconds)

    def _go_together(self, one: Job, other: Job) -> bool:
        return one.owner == other.owner and self._sent(one) is self._sent(other)

    def _sent(self, job: Job) -> Whole | None:
        return job.whole if self._pool.must_send(job.whole) else None

    def _submit(self, held: _Held[Job]) -> None:
        pool, jobs = self._pool, held.jobs
        tasks = pickle.dumps((self._function, jobs, PATIENCE * pool.batch_seconds))
        timeout = max(job.timeout for job in jobs)
        batch = Batch(tasks, timeout, pool.session, jobs[0].owner, held.is_second_try)
        pool.submit(batch, self._sent(jobs[0]), lambda end: self._finished.put((held, end)))
        self._count(held, 1)

    def _count(self, held: _Held[Job], sign: int) -> None:
        self._running += sign
        self._held_jobs += sign * len(held.jobs)
        self._held_seconds += sign * held.seconds

    def _read(self, held: _Held[Job], answer: Answer, ended: list[Ended[Job]]) -> None:
        jobs = held.jobs
        for job, parts, seconds in zip(jobs, answer.parts, answer.seconds, strict=False):
            self._expected[job.kind] = (seconds + self._expected.get(job.kind, seconds)) / 2
            ended.append(Ended(job, self._results(parts)))
        begun = min(len(answer.parts), len(jobs))
        if isinstance(error := answer.error and pickle.loads(answer.error), UnsentError):
            self._pool.send(error.paths)
            begun -= 1
        elif begun > len(answer.seconds):
            job, results, death = (
                jobs[begun - 1],
                self._results(answer.parts[-1]),
                _death_of(answer),
            )
            self._expected.pop(job.kind, None)
            if death.outcome == "out_of_memory" and not held.is_second_try:
                # Earlier jobs may have leaked what it lacked.
                self._submit(_Held([job], UNTRIED_SECONDS, is_second_try=True))
            else:
                ended.append(Ended(job, results, death))
        self.add(jobs[begun:])

    def _results(self, parts: list[bytes]) -> list[Any]:
        results: list[Any] = []
        for part in map(pickle.loads, parts):
            (self._hear if isinstance(part, Told) else results.append)(part)
        return results


def _death_of(answer: Answer) -> Death:
    if answer.error is not None:
        if isinstance(error := pickle.loads(answer.error), MemoryError):
            return OUT_OF_MEMORY
        raise error
    if answer.exit_code is None:
        return Death("crashed", "several workers died while they held this task")
    cause = -answer.exit_code
    if answer.overran:
        return OVERRAN
    if cause <= 0:
        return Death("crashed", f"the worker exited with code {answer.exit_code}")
    if cause == signal.SIGKILL:
        return Death("out_of_memory", "killed by SIGKILL, which usually means out of memory")
    return Death("crashed", f"the worker died of signal {cause} ({signal.strsignal(cause)})")
