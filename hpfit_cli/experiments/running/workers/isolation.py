"""How a worker process guards itself, and how it is ended with all that it started."""

import math
import mmap
import os
import signal
import struct
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# One thread, however many workers there are, since BLAS rounds by its thread count.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)


class Deadline:
    """When a child is to be killed. It sets this in memory that its supervisor shares and watches.

    A message for each start and end of a clock would cost more than a small fit does.
    """

    def __init__(self, scratch: Path) -> None:
        with (scratch / "deadline").open("a+b") as file:
            if not file.tell():
                file.write(struct.pack("d", math.inf))
                file.flush()
            self._memory = mmap.mmap(file.fileno(), 0)

    def set(self, seconds: float) -> None:
        self._memory[:] = struct.pack("d", time.monotonic() + seconds)

    def has_passed(self) -> bool:
        now = time.monotonic()
        return bool(now > struct.unpack("d", self._memory[:])[0])

    def close(self) -> None:
        self._memory.close()


# A replay runs in the user's own process, which has none.
_deadline: Deadline | None = None


def become_worker(scratch: Path) -> None:
    global _deadline
    _deadline = Deadline(scratch)
    (temporary := scratch / "tmp").mkdir()
    os.environ["TMPDIR"] = tempfile.tempdir = str(temporary)
    os.dup2(2, 1)  # Whatever a method prints stays out of the tables on stdout.


def end_group(leader: int) -> None:
    """A worker leads a group of processes, which holds whatever its methods started."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(leader, signal.SIGKILL)
        else:
            os.kill(leader, signal.SIGTERM)


@contextmanager
def killed_after(seconds: float) -> Iterator[None]:
    """Have the supervisor end this process if the block overruns, whatever code it is stuck in."""
    if _deadline is None:
        yield
        return
    _deadline.set(seconds)
    try:
        yield
    finally:
        _deadline.set(math.inf)
