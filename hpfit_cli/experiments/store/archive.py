"""One experiment's rows in a file that is small enough to commit: lines of JSON, compressed by xz.

Each line is compressed by itself. So new results of one method leave the other bytes as they were,
and git stores only the difference.
"""

import json
import lzma
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.config.loading import bundled_configs
from hpfit_cli.experiments.config.profiles import FULLER
from hpfit_cli.experiments.store import upgrades
from hpfit_cli.experiments.store.archive_documents import UnfinishedError, packed, unpacked
from hpfit_cli.experiments.store.database import STORE_NAME, Store
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, stored_fits
from hpfit_cli.experiments.store.sharing import shareable
from hpfit_cli.support.files import replacing
from hpfit_cli.support.schema import check_version

SUFFIX = "rows.xz"
ARCHIVE_VERSION = 5
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError)


def write_archive(fits: ExperimentFits, path: Path) -> bool:
    """Says if it did, which it does only for a finished run that fitted all of its rows itself."""
    if any(method.shipped for group in fits.plan.groups for method in group.methods):
        return False
    try:
        lines = _lines(fits)
    except UnfinishedError:
        return False
    if not _has(path, lines):  # Another xz library might compress the same lines otherwise.
        effort = lzma.PRESET_DEFAULT if fits.plan.profile in FULLER else 0
        with replacing(path) as scratch:
            scratch.write_bytes(b"".join(lzma.compress(line, preset=effort) for line in lines))
    return True


def read_archive(path: Path) -> dict[str, ExperimentFits]:
    """By the experiment's name."""
    content = _content(path)
    if upgrades.is_whole_store(content):
        with Store.in_memory(path, content) as store:
            return {plan.name: stored_fits(store, plan) for plan in store.plans()}
    first, _, rest = content.partition(b"\n")
    with _refusing_damage(path):
        check_version(path, "archive", json.loads(first)["version"], ARCHIVE_VERSION)
        fits = unpacked([json.loads(line) for line in rest.splitlines()])
    return {fits.plan.name: fits}


def experiments_in(folder: Path) -> Iterator[ExperimentFits]:
    """Those of its store, or else of its archives. A paper's are in a subfolder of its name."""
    paths = sorted(folder.glob(f"*.{SUFFIX}"))
    papers = (folder / f"{name}.{SUFFIX}" for name in bundled_configs() if "/" in name)
    paths += filter(Path.is_file, papers)
    if (folder / STORE_NAME).exists():
        with Store(folder, create=False) as store:
            yield from (stored_fits(store, plan) for plan in store.plans())
    elif paths:
        yield from (fits for path in paths for fits in read_archive(path).values())
    else:
        raise InputError(f"{folder} has no {STORE_NAME}, nor any NAME.{SUFFIX}.")


def with_keys_if_stored(path: Path, name: str) -> ExperimentFits | None:
    """An archive's experiment, from the store beside it if that has the same rows."""
    with suppress(InputError, OSError, UnfinishedError), Store(path.parent, create=False) as store:
        for plan in (plan for plan in store.plans() if plan.name == name):
            if _has(path, _lines(fits := stored_fits(store, plan))):
                return fits
    if (archived := read_archive(path).get(name)) is None:
        return None
    # Its configs are not named by their way from this folder.
    return archived._replace(plan=archived.plan.model_copy(update={"configs": {}}))


def _lines(fits: ExperimentFits) -> list[bytes]:
    documents = [{"version": ARCHIVE_VERSION}, *packed(shareable(fits))]
    return [json.dumps(each, separators=(",", ":")).encode() + b"\n" for each in documents]


def _has(path: Path, lines: list[bytes]) -> bool:
    try:
        return _content(path) == b"".join(lines)
    except (InputError, OSError):
        return False


def _content(path: Path) -> bytes:
    with _refusing_damage(path):
        return lzma.decompress(path.read_bytes())


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (lzma.LZMAError, *_MALFORMED):
        raise InputError(f"{path} is damaged. Restore it, or move it aside.") from None
