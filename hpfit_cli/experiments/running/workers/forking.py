"""Starting children as forks of a warm parent, which has imported hpfit and no code of a user's.

A fork takes milliseconds, and a plain start a second. `multiprocessing` has such a parent too, but
dask's workers are daemons, which may not use it.
"""

import gc
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Any

from hpfit_cli.experiments.running.workers.isolation import ONE_THREAD, end_group

# The system libraries of macOS do not survive a fork.
CAN_FORK = sys.platform == "linux"
_BOOT = (
    "import sys; sys.path[:] = sys.argv[2:]; del sys.argv[2:]; "
    "from hpfit_cli.experiments.running.workers.child import main; main(sys.argv.pop())"
)


def started(import_path: list[str], scratch: str, **streams: Any) -> "subprocess.Popen[bytes]":
    """A child, or without `scratch` a parent. PYTHONPATH stays the user's, for their programs."""
    environment = os.environ | ONE_THREAD
    if stated := environment.get("PYTHONPATH"):  # Those programs run in other folders.
        entries = map(os.path.abspath, stated.split(os.pathsep))
        environment["PYTHONPATH"] = os.pathsep.join(entries)
    command = [sys.executable, "-P", "-c", _BOOT, scratch, *import_path]
    return subprocess.Popen(command, env=environment, start_new_session=True, **streams)


class Fork:
    """Like a `Popen`. The parent writes two lines to `status`: the id, and the exit code."""

    def __init__(self, stdin: int, stdout: int, status: int) -> None:
        self.stdin: IO[bytes] = os.fdopen(stdin, "wb")
        self.stdout: IO[bytes] = os.fdopen(stdout, "rb")
        self._status = os.fdopen(status, "rb")
        self.pid = int(self._status.readline() or 0)
        self.returncode: int | None = None

    def wait(self) -> None:
        with self._status:
            self.returncode = int(self._status.readline() or -signal.SIGKILL)

    def kill(self) -> None:
        if self.pid and self.returncode is None:
            with suppress(OSError):
                os.kill(self.pid, signal.SIGKILL)


class Parent:
    """It starts on first use, and again if it has died."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def fork(self, import_path: list[str], scratch: str) -> Fork:
        """If the parent dies first, so has the fork."""
        (orders, stdin), (stdout, answers), (status, told) = os.pipe(), os.pipe(), os.pipe()
        with suppress(ConnectionError), self._lock:
            socket.send_fds(
                self._line(import_path), [os.fsencode(scratch)], [orders, answers, told]
            )
        for descriptor in (orders, answers, told):
            os.close(descriptor)
        return Fork(stdin, stdout, status)

    def _line(self, import_path: list[str]) -> socket.socket:
        if self._running is None or self._running[0].poll() is not None:
            self._end()
            ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
            with theirs:
                self._running = started(import_path, "", stdin=theirs, stdout=2), ours
        return self._running[1]

    def close(self) -> None:
        with self._lock:
            self._end()

    def _end(self) -> None:
        if self._running is not None:
            (process, line), self._running = self._running, None
            line.close()
            process.kill()
            process.wait()


def serve_forks() -> str:
    """Returns only in a fork, with its scratch folder, and with its pipes as stdin and stdout."""
    gc.freeze()  # A fork's collections would copy all the pages that it shares.
    (woken, wake), forks = os.pipe(), dict[int, tuple[int, bytes]]()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    line = socket.socket(fileno=0)
    while True:
        if woken in select.select([line.fileno(), woken], [], [])[0]:
            os.read(woken, 4096)
            for pid, ending in [os.waitpid(each, os.WNOHANG) for each in forks]:
                if pid:
                    _tell(status := forks.pop(pid)[0], os.waitstatus_to_exitcode(ending))
                    os.close(status)
            continue
        scratch, pipes, *_ = socket.recv_fds(line, 4096, 3)
        if not scratch:  # The supervisor has died, and a fork that is stuck would not notice.
            for pid, (_, folder) in forks.items():
                end_group(pid)
                shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)
        orders, answers, status = pipes
        if not (pid := os.fork()):
            break
        forks[pid] = status, scratch
        _tell(status, pid)
        os.close(orders)
        os.close(answers)
    os.setsid()
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(orders, line.detach())
    os.dup2(answers, 1)
    for descriptor in (woken, wake, *pipes, *(status for status, _ in forks.values())):
        os.close(descriptor)
    return os.fsdecode(scratch)


def _tell(status: int, number: int) -> None:
    with suppress(BrokenPipeError):
        os.write(status, b"%d\n" % number)
