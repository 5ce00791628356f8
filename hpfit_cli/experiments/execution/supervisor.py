"""What runs in a dask worker. It handles calls as bytes, and so imports no numerical library."""

import hashlib
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

_own = threading.local()


class Answer(NamedTuple):
    """The pickled result; or the child's exit code; or the release of a worker that differs."""

    pickled: bytes | None = None
    exit_code: int | None = None
    overran: bool = False
    other_release: str | None = None


@cache
def release() -> str:
    """The version, with a hash of the code, since two checkouts of one version can differ."""
    root, code = Path(__file__).parents[3], hashlib.sha256()
    for package in ("hpfit", "hpfit_cli"):
        for path in sorted((root / package).rglob("*.py")):
            code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('hpfit')} (code {code.hexdigest()[:8]})"


def supervised(
    call: bytes, timeout: float, expected_release: str, data: bytes | None = None
) -> Answer:
    """Run a call on the data in this thread's child, which stays warm until it dies."""
    if release() != expected_release:
        return Answer(other_release=release())
    child = _living_child()
    assert child.stdin is not None
    assert child.stdout is not None
    overran = threading.Event()

    def kill() -> None:
        overran.set()
        child.kill()

    backstop = threading.Timer(timeout, kill)
    backstop.daemon = True
    backstop.start()
    try:
        pickle.dump((call, data), child.stdin)
        child.stdin.flush()
        return Answer(pickle.load(child.stdout))
    except (OSError, EOFError, pickle.UnpicklingError):
        return Answer(exit_code=child.wait(), overran=overran.is_set())
    finally:
        backstop.cancel()


def _living_child() -> "subprocess.Popen[bytes]":
    child = getattr(_own, "child", None)
    if child is not None and child.poll() is None:
        return child
    for pipe in (child.stdin, child.stdout) if child else ():
        with suppress(OSError):
            pipe.close()
    _own.child = subprocess.Popen(
        [sys.executable, "-m", "hpfit_cli.experiments.execution.child"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    return _own.child
