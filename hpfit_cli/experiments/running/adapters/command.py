"""An executable as a method: a JSON object on its standard input, and one on its output."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hpfit.core.arrays import Floats
from hpfit.errors import InputError
from hpfit.methods.entry import COMMON_OPTIONS
from hpfit.methods.external import ANY_OPTION
from hpfit_cli.experiments.running.adapters.base import Adapter, ProgramError
from hpfit_cli.experiments.running.adapters.programs import answer_of, ending_of
from hpfit_cli.support import study_folders
from hpfit_cli.support.fingerprint import digest, file_digest
from hpfit_cli.support.tracing import Code, traced_script

PROTOCOL_VERSION = 1
_OUTPUTS = (".log", ".out", ".err")


@dataclass(frozen=True)
class Command(Adapter):
    """It runs in the config's folder, without a shell."""

    words: tuple[str, ...] = ()
    warms_up = False

    def takes(self) -> tuple[str, ...]:
        return (ANY_OPTION, *COMMON_OPTIONS)

    def check_options(self, options: Mapping[str, Any], supplied: Collection[str]) -> None:
        """Only the program knows its options."""

    def source_code(self) -> Code:
        """The executable and any script among its arguments, with what a Python script imports."""
        programs = [self._executable(), *map(study_folders.local, self._scripts)]
        study_folders.enter(self.home)
        imported = [traced_script(path) for path in programs if _is_python(path)]
        hashes = [*map(file_digest, programs), *(each.digest for each in imported)]
        files = (*programs, *self._inputs, *(path for each in imported for path in each.files))
        return Code(digest(hashes, list(self._inputs.values())), files)

    @cached_property
    def _named_files(self) -> list[Path]:
        named = (self.home / word.rpartition("=")[2] for word in self.words[1:])
        return [path for path in named if os.path.isfile(path) and path.suffix not in _OUTPUTS]  # noqa: PTH113 (never raises)

    @cached_property
    def _scripts(self) -> list[Path]:
        """A program from elsewhere is taken for the interpreter of the first file."""
        return self._named_files[: self.home not in self._executable().parents]

    @cached_property
    def _inputs(self) -> dict[Path, str]:
        """As they were at planning. The program may write to one, so a change stops no run."""
        return {path: file_digest(path) for path in self._named_files if path not in self._scripts}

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
                    words, stdin=given, stdout=printed, stderr=errors, cwd=self.home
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


def _is_python(path: Path) -> bool:
    first = b""
    with suppress(OSError), path.open("rb") as file:
        first = file.readline(200)
    return path.suffix == ".py" or (first.startswith(b"#!") and b"python" in first)
