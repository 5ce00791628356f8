"""Minding a child process, here or in a dask worker. Tasks stay bytes, so this needs no NumPy."""

import hashlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from hpfit.version import __version__
from hpfit_cli.experiments.running.workers.isolation import ONE_THREAD, end_group

_PIPE_FAULTS = (OSError, EOFError, ValueError, pickle.UnpicklingError)


class Batch(NamedTuple):
    """Attributes:
    tasks: A pickled function, and the tasks to call it on.
    timeout: Seconds after which the child is killed.
    session: Names the run, if it has code of the user's. A child serves only one such run, since
        it keeps the modules that it has imported.
    """

    tasks: bytes
    timeout: float
    session: str = ""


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
    def __init__(self, import_path: list[str], bundle: bytes | None = None) -> None:
        self._scratch = tempfile.mkdtemp(prefix="hpfit-")
        (temporary := Path(self._scratch, "tmp")).mkdir()
        places = {"PYTHONPATH": os.pathsep.join(import_path), "TMPDIR": str(temporary)}
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-m",
                "hpfit_cli.experiments.running.workers.child",
                self._scratch,
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | places,
            start_new_session=True,
        )
        self._bundle, self._is_ready = bundle, False
        self._reaper = threading.Thread(target=self._reap, daemon=True)
        self._reaper.start()

    def _reap(self) -> None:
        self._process.wait()
        if hasattr(os, "killpg"):
            end_group(self._process.pid)
        shutil.rmtree(self._scratch, ignore_errors=True)

    def is_ready(self) -> bool:
        """Waits until it has started. False if it has died."""
        if not self._is_ready:
            with suppress(*_PIPE_FAULTS):
                self._send(self._bundle)
                self._is_ready = self._received() is None
        return self._is_ready and self._process.returncode is None

    def run(self, batch: Batch, data: bytes | None) -> Answer:
        answer, parts = Answer(), list[bytes]()

        def kill() -> None:
            answer.overran = True
            self._process.kill()

        backstop = threading.Timer(batch.timeout, kill)
        backstop.daemon = True
        backstop.start()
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
            answer.exit_code = self._process.wait()
            self._reaper.join()
        finally:
            backstop.cancel()
        answer.parts.append(parts)
        return answer

    def _send(self, message: Any) -> None:
        assert self._process.stdin is not None
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _received(self) -> Any:
        assert self._process.stdout is not None
        return pickle.load(self._process.stdout)

    def close(self) -> None:
        self._process.kill()
        self._reaper.join()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(*_PIPE_FAULTS):
                pipe.close()


class Children:
    """For each thread, a child that stays warm until it dies. One more may serve another run."""

    MOST_STARTS, MOST_SESSIONS = 3, 2

    def __init__(self) -> None:
        self._by_thread: dict[int, dict[str, Child]] = {}
        self._lock, self._is_closed = threading.Lock(), False

    def run(
        self, batch: Batch, path: list[str], bundle: bytes | None = None, data: bytes | None = None
    ) -> Answer:
        for _ in range(self.MOST_STARTS):
            if (child := self._child(batch.session, path, bundle)).is_ready():
                return child.run(batch, data)
            with self._lock:
                self._by_thread[threading.get_ident()].pop(batch.session, None)
            child.close()
        raise OSError("The worker processes keep dying as they start. Try fewer --jobs.")

    def _child(self, session: str, path: list[str], bundle: bytes | None) -> Child:
        with self._lock:
            if self._is_closed:
                raise OSError("The run has ended.")
            children = self._by_thread.setdefault(threading.get_ident(), {})
            children[session] = (
                children.pop(session) if session in children else Child(path, bundle)
            )
            if len(children) > self.MOST_SESSIONS:
                children.pop(next(iter(children))).close()
            return children[session]

    def close(self, session: str | None = None) -> None:
        """Those of one run, or all for good."""
        with self._lock:
            self._is_closed |= session is None
            for children in self._by_thread.values():
                for name in [name for name in children if session in (None, name)]:
                    children.pop(name).close()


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


def retire(session: str) -> None:
    _OF_THIS_WORKER.close(session)
