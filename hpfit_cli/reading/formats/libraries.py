"""What the readers that call a library share."""

import importlib
import io
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any, TypeVar

from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit_cli.reading.content import Content

Part = TypeVar("Part")
_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)"
)


def whole(content: Content) -> io.BytesIO:
    content.require_size()
    return io.BytesIO(b"".join(content.blocks()))


def optional(module: str, kind: str, extra: str = "formats") -> ModuleType:
    with suppress(ImportError):
        return importlib.import_module(module)
    package = module.partition(".")[0].replace("_", "-")
    raise InputError(
        f"reading {kind} files needs {package}: install hpfit's `{extra}` extra, "
        f"or `pip install {package}`."
    )


@contextmanager
def library_errors(kind: str, otherwise: str = "") -> Iterator[None]:
    """A damaged file can raise nearly anything inside its library, in words that help no user."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and attributes, not values.
            yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in Rust is no Exception.
        raise InputError(
            f"it is not a readable {kind} file. It may be damaged or cut short{otherwise}."
        ) from None


def in_child_process(call: Callable[[], Any]) -> Any:
    """For compiled code that a damaged file can crash. Use it within `library_errors`."""
    request = pickle.dumps(sys.path) + pickle.dumps(call)
    command = [sys.executable, "-P", "-c", _CHILD]
    done = subprocess.run(command, input=request, capture_output=True, check=True)
    return pickle.loads(done.stdout)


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
