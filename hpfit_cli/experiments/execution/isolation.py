"""How a worker process guards itself. NumPy is not imported here: `prepare` must run before it."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
ALARM = getattr(signal, "SIGALRM", None)


def prepare() -> None:
    """Use one thread, however many workers there are, since BLAS rounds by its thread count."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    threadpool_limits(1)
    os.dup2(2, 1)  # Whatever a method prints stays out of the tables on stdout.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A Python handler would wait for compiled code.
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


@contextmanager
def killed_after(seconds: float) -> Iterator[None]:
    """Have the kernel end this process if the block overruns, whatever code it is stuck in.

    The pool's own timeout would also count loading and compiling. It remains as a backstop, and is
    all there is on systems without alarms.
    """
    if ALARM is None:
        yield
        return
    signal.signal(ALARM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
