"""An executable as a method: a JSON object on its standard input, and one on its output."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hpfit.core.arrays import Floats
from hpfit.errors import InputError
from hpfit.methods.entry import COMMON_OPTIONS
from hpfit.methods.external import ANY_OPTION
from hpfit_cli.experiments.running.adapters.base import Adapter, ProgramError
from hpfit_cli.experiments.running.adapters.programs import answer_of, ending_of
from hpfit_cli.support import reads

PROTOCOL_VERSION = 1
# Python would take cached bytecode for current after an edit within the same second.
_NO_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "1"}


@dataclass(frozen=True)
class Command(Adapter):
    """It runs in the config's folder, without a shell."""

    words: tuple[str, ...] = ()
    warm_ups = 0

    def takes(self) -> tuple[str, ...]:
        return (ANY_OPTION, *COMMON_OPTIONS)

    def check_options(self, options: Mapping[str, Any], supplied: Collection[str]) -> None:
        """Only the program knows its options."""

    def first_reads(self) -> dict[str, str]:
        """The executable, the files among its arguments, and the folders that it may read in."""
        named = (self.home / word.rpartition("=")[2] for word in self.words[1:])
        files = [path for path in named if os.path.isfile(path) and path.suffix not in reads.LOGS]  # noqa: PTH113 (never raises)
        for path in files:
            self.recorder.note(reads.FILE, path)
        self.recorder.note(reads.EVERY_FILE, self.home)
        imported = map(Path, filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep)))
        for folder in (*imported, *(path.parent for path in files if path.suffix == ".py")):
            if not folder.resolve().is_relative_to(self.home) and reads.is_users(
                f"{folder}{os.sep}"
            ):
                self.recorder.note(reads.MODULES, folder.resolve())
        return super().first_reads()

    def _executable(self) -> Path:
        name = os.path.expanduser(self.words[0])  # noqa: PTH111 (never raises)
        beside = self.home / name
        if found := shutil.which(beside if os.sep in name or "/" in name else name):
            return Path(found).absolute()
        if not beside.is_file():
            raise InputError(f"there is no program '{name}', on the PATH or in {self.home}.")
        if not os.access(beside, os.X_OK):
            raise InputError(f"{beside} is not executable. `chmod +x` makes it so.")
        raise InputError(
            f"'{name}' is not on the PATH. For the file beside the config, write ./{name}."
        )

    def load(self) -> Callable[..., Any]:
        self.recorder.note(reads.FILE, self._executable())
        return self._fit

    def _fit(self, X: Floats, y: Floats | None, **options: Any) -> dict[str, Any]:
        request = {
            "version": PROTOCOL_VERSION,
            "X": X.tolist(),
            "y": y if y is None else y.tolist(),
        }
        request |= {name: options.pop(name) for name in COMMON_OPTIONS} | {"options": options}
        words = [str(self._executable()), *self.words[1:]]
        # Files, not pipes: whatever it leaves running cannot keep us waiting on them.
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as printed,
            tempfile.TemporaryFile() as errors,
        ):
            given.write(json.dumps(request, default=str).encode() + b"\n")
            given.seek(0)
            began = time.perf_counter()
            try:
                code = subprocess.call(
                    words,
                    stdin=given,
                    stdout=printed,
                    stderr=errors,
                    cwd=self.home,
                    env=os.environ | _NO_BYTECODE,
                )
            except OSError as error:
                raise ProgramError(
                    f"Cannot start '{self.words[0]}': {error.strerror}. A script needs a #! line "
                    "that names an installed program."
                ) from None
            seconds = time.perf_counter() - began
            printed.seek(0)
            errors.seek(0)
            text, said = (file.read().decode(errors="replace") for file in (printed, errors))
        if code:
            last = said.strip().rpartition("\n")[2]
            raise ProgramError(
                f"'{self.reference}' {ending_of(code)}: {last}".removesuffix(": "), said
            )
        return answer_of(self.reference, text, seconds)
