"""What runs batches of tasks, and the kind that does so on this machine."""

import sys
import uuid
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Protocol, Self

from hpfit_cli.experiments.planning.tasks import Whole
from hpfit_cli.experiments.running.workers.supervisor import Answer, Batch, Children
from hpfit_cli.support.plug_ins import PlugIn

# Gives a batch's answer, or raises what kept it from having one.
Collect = Callable[[], Answer]


class Pool(Protocol):
    session: str
    # A batch is filled until its jobs are expected to take this long.
    batch_seconds: float

    def begin(self, plug_ins: Collection[PlugIn]) -> None:
        """A run begins, with this code of the user's, and gets its `session`."""

    def send(self, paths: Collection[Path]) -> None:
        """Workers need these files of the study's."""

    def threads(self) -> int:
        """How many tasks can run at once now."""

    def has_room(self, batches: int, seconds: float) -> bool:
        """Whether it wants another batch, when it holds so many, expected to take so long."""

    def must_send(self, whole: Whole) -> bool:
        """Whether workers need this dataset sent to them. A batch can hold only one such."""

    def submit(self, batch: Batch, sent: Whole | None, done: Callable[[Collect], None]) -> None:
        """`done` is called from another thread."""


class LocalPool:
    """Workers start on first use, and stay warm from one experiment to the next."""

    batch_seconds = 0.1

    def __init__(self, jobs: int) -> None:
        self._jobs, self._children, self._threads = jobs, Children(), ThreadPoolExecutor(jobs)
        self.session = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._children.close()
        self._threads.shutdown(cancel_futures=True)

    def begin(self, plug_ins: Collection[PlugIn]) -> None:
        self.session = uuid.uuid4().hex if plug_ins else ""

    def send(self, paths: Collection[Path]) -> None:
        """They read them in place."""

    def threads(self) -> int:
        return self._jobs

    def has_room(self, batches: int, seconds: float) -> bool:
        return batches < 2 * self._jobs

    def must_send(self, whole: Whole) -> bool:
        return False

    def submit(self, batch: Batch, sent: Whole | None, done: Callable[[Collect], None]) -> None:
        path = [entry or str(Path.cwd()) for entry in sys.path]
        future = self._threads.submit(self._children.run, batch, path)
        future.add_done_callback(lambda finished: done(finished.result))
