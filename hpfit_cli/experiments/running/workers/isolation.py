"""How a worker process guards itself, and how it is ended with all that it started."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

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
ALARM = getattr(signal, "SIGALRM", None)
# A replay runs in the user's own process, which no alarm may end.
_is_worker = False


def become_worker() -> None:
    global _is_worker
    _is_worker = True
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
    """Have the kernel end this process if the block overruns, whatever code it is stuck in.

    The supervisor's own timeout would also count loading and compiling. It remains as a backstop,
    and is all there is on systems without alarms.
    """
    if ALARM is None or not _is_worker:
        yield
        return
    if signal.getsignal(ALARM) != signal.SIG_DFL:
        signal.signal(ALARM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
