"""One experiment's rows in a file that is small enough to commit: lines of JSON, compressed by xz.

Each line is compressed by itself. So new results of one method leave the other bytes as they were,
and git stores only the difference. Up to version 3, an archive was a whole store.
"""

import json
import lzma
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.store.archive_layout import Rows, UnfinishedError, packed, unpacked
from hpfit_cli.experiments.store.database import STORE_NAME, Store
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.support.files import replacing
from hpfit_cli.support.schema import check_version

SUFFIX = "rows.xz"
ARCHIVE_VERSION = 4
_SQLITE = b"SQLite format 3\0"
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError)


def write_archive(store: Store, plan: Plan, path: Path) -> bool:
    """Says if it did, which it does only for a finished run that fitted all of its rows itself."""
    if any(method.shipped for group in plan.groups for method in group.methods):
        return False
    try:
        lines = _lines(store, plan)
    except UnfinishedError:
        return False
    if not _has(path, lines):  # Another xz library might compress the same lines otherwise.
        with replacing(path) as scratch:
            scratch.write_bytes(b"".join(map(lzma.compress, lines)))
    return True


def read_archive(path: Path) -> Rows:
    content = _content(path)
    if content.startswith(_SQLITE):
        with _as_store(path, content) as store, _refusing_damage(path):
            return unpacked(packed(store, store.plans()[0]))
    return _parsed(path, content)


@contextmanager
def opened_archive(path: Path) -> Iterator[Store]:
    """As a store. One beside it that has the same rows serves better: its keys can be replayed."""
    with ExitStack() as stack:
        source = None
        with suppress(InputError, OSError, UnfinishedError):
            store = stack.enter_context(Store(path.parent, create=False))
            plans = [plan for plan in store.plans() if path.name == f"{plan.name}.{SUFFIX}"]
            source = store if plans and _has(path, _lines(store, plans[0])) else None
        yield source or stack.enter_context(_as_store(path, _content(path)))


def _lines(store: Store, plan: Plan) -> list[bytes]:
    documents = [{"version": ARCHIVE_VERSION}, *packed(store, plan)]
    return [json.dumps(each, separators=(",", ":")).encode() + b"\n" for each in documents]


def _has(path: Path, lines: list[bytes]) -> bool:
    try:
        return _content(path) == b"".join(lines)
    except (InputError, OSError):
        return False


def _content(path: Path) -> bytes:
    with _refusing_damage(path):
        return lzma.decompress(path.read_bytes())


def _parsed(path: Path, content: bytes) -> Rows:
    first, _, rest = content.partition(b"\n")
    with _refusing_damage(path):
        version = json.loads(first)["version"]
    check_version(path, "archive", version, ARCHIVE_VERSION)
    with _refusing_damage(path):
        return unpacked([json.loads(line) for line in rest.splitlines()])


@contextmanager
def _as_store(path: Path, content: bytes) -> Iterator[Store]:
    rows = None if content.startswith(_SQLITE) else _parsed(path, content)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, STORE_NAME)
        if rows is None:
            file.write_bytes(content)
        try:
            with Store(file.parent) as store:
                if rows is not None:
                    store.add([*rows.datasets.values(), *rows.fits.values(), *rows.scores.values()])
                    store.save_plan(rows.plan)
                yield store
        except InputError as error:
            raise InputError(str(error).replace(str(file), str(path))) from None


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (lzma.LZMAError, UnfinishedError, *_MALFORMED):
        raise InputError(f"{path} is damaged. Restore it, or move it aside.") from None
