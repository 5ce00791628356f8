"""For a child process that takes its orders on standard input."""

import os
from typing import IO


def taken_input() -> IO[bytes]:
    """Standard input under another descriptor, with nothing left in its place.

    On Windows a thread that waits on standard input hangs the import of native libraries, which
    query it. A method that reads it would also swallow the next order.
    """
    stream = os.fdopen(os.dup(0), "rb")
    os.dup2(nothing := os.open(os.devnull, os.O_RDONLY), 0)
    os.close(nothing)
    return stream
