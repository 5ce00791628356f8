"""An R script as a method. Its R process lasts from fit to fit, so R's start is never timed."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.errors import InputError
from hpfit.methods.entry import COMMON_OPTIONS
from hpfit.methods.external import ANY_OPTION
from hpfit_cli.experiments.running.adapters.base import Adapter, ProgramError
from hpfit_cli.experiments.running.adapters.programs import answer_of, ending_of
from hpfit_cli.support import reads
from hpfit_cli.support.fingerprint import digest, file_digest
from hpfit_cli.support.recording import Recorder

SERVER = Path(__file__).with_name("serve.R")
# serve.R prints this at the end of a line once its reply is written.
_REPLIED = b"<hpfit: replied>"
# And this before the kind and the name of each thing that the script uses.
_USED = b"<hpfit: used>"


class _Session:
    """One R process with one script loaded. `about` has its fit's parameters, and R's packages."""

    def __init__(self, script: Path, recorder: Recorder) -> None:
        self._recorder = recorder
        for path in (script, script.with_name(".Rprofile"), script.with_name(".Renviron")):
            recorder.note(reads.FILE, path)
        if (program := shutil.which("Rscript")) is None:
            raise InputError("this needs R, and there is no Rscript on the PATH. Install R.")
        self._name, self._folder = script.name, Path(tempfile.mkdtemp(prefix=reads.EXCHANGE))
        self.process = subprocess.Popen(
            [program, "--no-save", "--no-restore", str(SERVER), str(script), str(self._folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=script.parent,
        )
        self.close = weakref.finalize(self, _end, self.process, self._folder)
        try:
            self.about = json.loads(self._reply())
        except BaseException:
            self.close()
            raise

    def fit(self, X: Floats, y: Floats | None, seed: int, **options: Any) -> dict[str, Any]:
        assert self.process.stdin is not None
        seed %= 2**31  # R's integers are signed.
        offered = options | {"seed": seed}
        named = self.about["parameters"]
        given = {k: v for k, v in offered.items() if k in named or k not in COMMON_OPTIONS}
        np.append(X.ravel(order="F"), [] if y is None else y).tofile(self._folder / "numbers")
        request = {"rows": len(X), "columns": X.shape[1], "seed": seed, "options": given}
        (self._folder / "request").write_text(_in_r(request), encoding="ascii")
        with suppress(OSError):  # If R has ended, its reply says so.
            self.process.stdin.write(b"\n")
            self.process.stdin.flush()
        return answer_of(self._name, self._reply(), 0.0)

    def _reply(self) -> str:
        assert self.process.stdout is not None
        for line in self.process.stdout:
            printed, replied, _ = line.partition(_REPLIED)
            printed, used, what = printed.partition(_USED)
            sys.stderr.write(printed.decode(errors="replace"))
            if used:
                self._note(*os.fsdecode(what.rstrip(b"\r\n")).split(" ", 1))
            if replied:
                break
        else:
            raise ProgramError(f"R {ending_of(self.process.wait())} in {self._name}.")
        reply = (self._folder / "reply").read_text("utf-8", errors="replace")
        if reply.startswith('{"error":'):
            failure = json.loads(reply)
            raise ProgramError(f"{self._name}: {failure['error']}", failure["calls"])
        return reply

    def _note(self, kind: str, target: str) -> None:
        if kind == "package":
            self._recorder.note(reads.R_PACKAGE, target)
        elif kind == "process":
            self._recorder.note_process([])
        else:
            self._recorder.note_file(target, kind == "read", kind == "written")


def _end(process: "subprocess.Popen[bytes]", folder: Path) -> None:
    """R ends when its input does, and then removes its own temporary folder."""
    with suppress(OSError, subprocess.TimeoutExpired):
        process.communicate(timeout=2)
    with process:
        process.kill()
    shutil.rmtree(folder, ignore_errors=True)


_sessions: dict[Recorder, _Session] = {}
# As each script's last session found them, so that no check has to start R again.
_packages: "WeakKeyDictionary[Recorder, dict[str, dict[str, str]]]" = WeakKeyDictionary()


def end_sessions() -> None:
    while _sessions:
        _sessions.popitem()[1].close()


@dataclass(frozen=True)
class RScript(Adapter):
    """`reference` is the path of a script that defines `fit(X, y, ...)`."""

    warm_ups = 3  # R compiles a function that another one makes on its second or third call.

    @property
    def _path(self) -> Path:
        if not (path := self.home / Path(self.reference).expanduser()).is_file():
            raise InputError(f"there is no script {path}.")
        return path

    def _session(self) -> _Session:
        session = _sessions.get(self.recorder)
        if session is None or session.process.poll() is not None:
            session = _sessions[self.recorder] = _Session(self._path, self.recorder)
            _packages[self.recorder] = session.about["packages"]
        return session

    def load(self) -> Callable[..., Any]:
        return self._session().fit

    def takes(self) -> tuple[str, ...]:
        names = self._session().about["parameters"]
        return (*(ANY_OPTION if name == "..." else name for name in names), "seed")

    def check_options(self, options: Mapping[str, Any], supplied: Collection[str]) -> None:
        for name in self._session().about["required"]:
            if name not in (*options, *supplied, *COMMON_OPTIONS):
                raise InputError(f"'{self.reference}' needs a value for its parameter '{name}'.")

    @cached_property
    def identity(self) -> str:
        return digest(super().identity, file_digest(SERVER))

    def first_reads(self) -> dict[str, str]:
        """Its data files count unseen, since a package may read them in compiled code."""
        self.recorder.note(reads.DATA_FILES, self.home)
        self.recorder.note(reads.R_PACKAGE, "base")  # R itself.
        return super().first_reads()

    def digest_of(self, name: str) -> str:
        kind, _, package = name.partition(":")
        if kind != reads.R_PACKAGE:
            return super().digest_of(name)
        if (installed := _packages[self.recorder].get(package)) is None:
            return reads.ABSENT
        folder = Path(installed["LibPath"], package)
        code = [*folder.glob("R/*"), *folder.glob("libs/*")]
        return reads.files_digest([installed["Version"]], code)


def _in_r(value: Any) -> str:
    """As an R expression. A list of like values becomes a vector."""
    match value:
        case None:
            return "NULL"
        case bool():
            return str(value).upper()
        case float() if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
        case int() | float():
            return repr(value)
        case dict():
            items = ", ".join(map(_in_r, value.values()))
            return f"setNames(list({items}), as.character({_in_r(list(map(str, value)))}))"
        case list():
            kinds = {float if type(each) is int else type(each) for each in value}
            vector = len(kinds) == 1 and kinds <= {float, bool, str}
            return f"{'c' if vector else 'list'}({', '.join(map(_in_r, value))})"
    return f"intToUtf8(c({', '.join(str(ord(letter)) for letter in str(value))}))"
