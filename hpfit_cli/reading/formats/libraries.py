"""What the readers that call a library share."""

import importlib
import pickle
import re
import subprocess
import sys
import tempfile
import textwrap
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import click

from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit_cli.reading.content import Content

Part = TypeVar("Part")
# How libraries object to what is in a file: by Python's kinds of error, or in words of their own.
_OBJECTIONS = (ValueError, LookupError, ArithmeticError, EOFError, AssertionError, RecursionError)
_OWN_OBJECTIONS = re.compile(
    r"(Calamine|LASHeader|Lazrs|LZMA|MatRead|Readstat|Token|Verify|Xml|Zip)Error:"
    r"|Bad(Gzip|Zip)File:|(Laspy|Panic)Exception:|(struct|zlib)\.error:"
    r"|^OSError: (?!\[)|^TypeError: (buffer is too small|Expecting mi)"
)
_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import answer_parent; answer_parent()"
)


class LibraryError(click.ClickException):
    """A library failed for a cause that need not be in the file."""


def optional(module: str, kind: str, extra: str = "formats") -> ModuleType:
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except Exception as error:
        if not isinstance(error, ModuleNotFoundError) or error.name not in (package, module):
            raise LibraryError(f"{package} cannot be imported ({_cause(error)}).") from None
    package = package.replace("_", "-")
    raise InputError(
        f"reading {kind} files needs {package}: install hpfit's `{extra}` extra, "
        f"or `pip install {package}`."
    )


@contextmanager
def library_errors(kind: str, otherwise: str = "") -> Iterator[None]:
    """The file is blamed only for an objection to its content. Either way the cause is shown."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles, not values.
            yield
    except (InputError, LibraryError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        cause = _cause(error)
        if isinstance(error, _OBJECTIONS) or _OWN_OBJECTIONS.search(cause):
            raise InputError(
                f"it is not a readable {kind} file ({cause}). "
                f"It may be damaged or cut short{otherwise}."
            ) from None
        raise LibraryError(
            f"the reader of {kind} files failed ({cause}). The file may be sound."
        ) from None


def _cause(error: BaseException) -> str:
    return textwrap.shorten(traceback.format_exception_only(error)[0], 200).rstrip(".")


@contextmanager
def on_disk(content: Content) -> Iterator[Path]:
    """For a library that wants a path, and may tell the format by its ending."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"table.{content.kind}")).write_bytes(content.read())
        yield path


def in_child_process(call: Callable[[], Any]) -> Any:
    """For compiled code that a damaged file can crash."""
    request = pickle.dumps(sys.path) + pickle.dumps(call)
    done = subprocess.run([sys.executable, "-P", "-c", _CHILD], input=request, capture_output=True)
    if done.returncode == 1:  # Python itself gave up, and its last line says why.
        raise ChildProcessError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
    if done.returncode:
        raise ValueError("reading it crashed the library")
    if isinstance(answer := pickle.loads(done.stdout), BaseException):
        raise answer
    return answer


def answer_parent() -> None:
    try:
        answer = pickle.load(sys.stdin.buffer)()
    except Exception as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)


def chosen(parts: Mapping[str, Part], name: str | None, noun: str) -> Part:
    """The part of this name, in any letter case; or the only one."""
    if name is not None:
        for part_name in sorted(parts, key=lambda key: key != name):
            if part_name.casefold() == name.casefold():
                return parts[part_name]
        raise InputError(f"it has no {noun} '{name}'. {suggestion(name, parts)}")
    if len(parts) != 1:
        raise InputError(
            f"it has several {noun}s: {listed(list(parts), 20)}. Choose one with --sheet."
            if parts
            else "it holds no table."
        )
    return next(iter(parts.values()))
