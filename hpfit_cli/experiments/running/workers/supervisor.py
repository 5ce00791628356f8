"""Minding a child process, here or in a dask worker. Tasks stay bytes, so this needs no NumPy."""

import hashlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from hpfit.version import __version__
from hpfit_cli.experiments.running.workers import forking
from hpfit_cli.experiments.running.workers.isolation import Deadline, end_group

_PIPE_FAULTS = (OSError, EOFError, ValueError, pickle.UnpicklingError)
# How often a child's deadline is looked at.
WATCH_SECONDS = 0.05


class Batch(NamedTuple):
    """Attributes:
    tasks: A pickled function, and the tasks to call it on.
    timeout: Seconds after which the child is killed.
    session: Names the run, if it has code of the user's. A child serves only one such run, since
        it keeps the modules that it has imported.
    owner: Names the user's method, if it is one. A child serves no other.
    needs_room: It gets a new child, and the idle ones give up their memory.
    """

    tasks: bytes
    timeout: float
    session: str = ""
    owner: str = ""
    needs_room: bool = False


@dataclass
class Answer:
    """Attributes:
    parts: For each task that was begun, what it sent, pickled.
    seconds: For each that ended. One that was begun and did not, met `error` or `exit_code`.
    other_release: That of a worker which differs, and so did nothing.
    """

    parts: list[list[bytes]] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    error: bytes | None = None
    exit_code: int | None = None
    overran: bool = False
    other_release: str | None = None


class Child:
    def __init__(
        self, parent: forking.Parent, import_path: list[str], batch: Batch, bundle: bytes | None
    ) -> None:
        self.session, self.owner = batch.session, batch.owner
        self._scratch = tempfile.mkdtemp(prefix="hpfit-")
        self._deadline, pipe = Deadline(Path(self._scratch)), subprocess.PIPE
        self._process = (
            parent.fork(import_path, self._scratch)
            if forking.CAN_FORK
            else forking.started(import_path, self._scratch, stdin=pipe, stdout=pipe)
        )
        self._bundle, self._is_ready = bundle, False
        self._reaper = threading.Thread(target=self._reap, daemon=True)
        self._reaper.start()

    def _reap(self) -> None:
        self._process.wait()
        if hasattr(os, "killpg") and self._process.pid:
            end_group(self._process.pid)

    def is_ready(self) -> bool:
        """Waits until it has started. False if it has died."""
        if not self._is_ready:
            with suppress(*_PIPE_FAULTS):
                self._send(self._bundle)
                self._is_ready = self._received() is None
        return self._is_ready and self._process.returncode is None

    def run(self, batch: Batch, data: bytes | None) -> Answer:
        answer, parts = Answer(), list[bytes]()
        latest, has_ended = time.monotonic() + batch.timeout, threading.Event()

        def watch() -> None:
            while not has_ended.wait(WATCH_SECONDS):
                if self._deadline.has_passed() or time.monotonic() > latest:
                    answer.overran = True
                    self._process.kill()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            self._send((batch.tasks, data))
            while isinstance(message := self._received(), bytes | float):
                if isinstance(message, bytes):
                    parts.append(message)
                else:
                    answer.parts.append(parts)
                    answer.seconds.append(message)
                    parts = []
            if message is None:
                return answer
            [answer.error] = message
        except _PIPE_FAULTS:
            self._reaper.join()
            answer.exit_code = self._process.returncode
        finally:
            has_ended.set()
            watcher.join()
        answer.parts.append(parts)
        return answer

    def _send(self, message: Any) -> None:
        assert self._process.stdin is not None
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _received(self) -> Any:
        assert self._process.stdout is not None
        return pickle.load(self._process.stdout)

    def kill(self) -> None:
        self._process.kill()
        self._reaper.join()

    def close(self) -> None:
        self.kill()
        self._deadline.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(*_PIPE_FAULTS):
                pipe.close()


class Children:
    """They stay warm between batches, for any thread. Those idle for longest make way for new."""

    MOST_STARTS, MOST_A_THREAD = 3, 2

    def __init__(self) -> None:
        self._parent, self._idle, self._busy = forking.Parent(), list[Child](), set[Child]()
        self._threads: set[int] = set()
        self._lock, self._is_closed = threading.Lock(), False

    def run(
        self, batch: Batch, path: list[str], bundle: bytes | None = None, data: bytes | None = None
    ) -> Answer:
        starts = 0
        while starts < self.MOST_STARTS:
            if (child := self._take(batch)) is None:
                child, starts = Child(self._parent, path, batch, bundle), starts + 1
            is_sound = False
            try:
                with self._lock:
                    self._require_open()
                    self._busy.add(child)
                if child.is_ready():
                    answer = child.run(batch, data)
                    is_sound = not answer.overran and len(answer.parts) == len(answer.seconds)
                    return answer
            finally:
                self._put_back(child, is_sound)
        raise OSError("The worker processes keep dying as they start. Try fewer --jobs.")

    def _require_open(self) -> None:
        if self._is_closed:
            raise OSError("The run has ended.")

    def _take(self, batch: Batch) -> Child | None:
        with self._lock:
            self._require_open()
            self._threads.add(threading.get_ident())
            for child in () if batch.needs_room else reversed(self._idle):
                if (child.session, child.owner) == (batch.session, batch.owner):
                    self._idle.remove(child)
                    return child
            room = self.MOST_A_THREAD * len(self._threads) - len(self._busy) - 1
            while self._idle and (batch.needs_room or len(self._idle) > room):
                self._idle.pop(0).close()
        return None

    def _put_back(self, child: Child, is_sound: bool) -> None:
        with self._lock:
            self._busy.discard(child)
            if is_sound and not self._is_closed:
                self._idle.append(child)
            else:
                child.close()

    def close(self, run: str = "") -> None:
        """Those whose session begins so, or all for good."""
        with self._lock:
            self._is_closed |= not run
            for child in [each for each in self._idle if each.session.startswith(run)]:
                self._idle.remove(child)
                child.close()
            for child in (each for each in self._busy if each.session.startswith(run)):
                child.kill()
        if not run:
            self._parent.close()


_OF_THIS_WORKER = Children()


@cache
def release() -> str:
    """The version, with a hash of the code, since two checkouts of one version can differ."""
    root, code = Path(__file__).parents[4], hashlib.sha256()
    for package in ("hpfit", "hpfit_cli"):
        for path in sorted((root / package).rglob("*.py")):
            code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} (code {code.hexdigest()[:8]})"


def supervised(
    batch: tuple[Any, ...], expected_release: str, bundle: bytes | None, data: bytes | None
) -> Answer:
    """What a dask worker runs."""
    if release() != expected_release:
        return Answer(other_release=release())
    # Dask puts its working folder on the path, where a file could hide one of the study's.
    root = str(Path(__file__).parents[4])
    stated = [root, *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    path = [each for each in sys.path if each in stated or each not in ("", str(Path.cwd()))]
    return _OF_THIS_WORKER.run(Batch(*batch), path, bundle, data)


def retire(run: str) -> None:
    _OF_THIS_WORKER.close(run)
