"""One experiment's rows in a file that is small enough to commit: a store, compressed by xz."""

import lzma
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.records import FitRecord, Plan, ScoreRecord
from hpfit_cli.experiments.store import STORE_NAME, Store
from hpfit_cli.support.files import replacing

SUFFIX = "rows.xz"


def write_archive(store: Store, plan: Plan, path: Path) -> bool:
    """Of what the tables read. Says if it did, which it does not for an unfinished run."""
    methods = [method for group in plan.groups for method in group.methods]
    fits: dict[str, FitRecord] = {}
    for method in methods:
        fits |= store.fits(method.fits, details=method.proves)
    if any(key not in fits for method in methods for key in method.fits):
        return False
    if any(method.shipped for method in methods):  # Then it would be no run of its own.
        return False
    datasets = store.datasets(key for group in plan.groups for key in group.datasets)
    # A traceback names folders of this machine.
    kept = [replace(each, traceback=None) for each in datasets.values()]
    rows = [
        each if each.outcome == "fitted" else replace(each, details=None) for each in fits.values()
    ]
    values, notes = store.scores_by_fit(fits)
    scores = [
        ScoreRecord(fit, metric, value, notes.get((fit, metric)))
        for fit, by_metric in values.items()
        for metric, value in by_metric.items()
    ]
    with tempfile.TemporaryDirectory() as folder, replacing(path) as scratch:
        with Store(Path(folder)) as archived:
            archived.add([*kept, *rows, *scores])
            archived.save_plan(plan.model_copy(update={"configs": {}}))
        scratch.write_bytes(lzma.compress(archived.path.read_bytes()))
    return True


@contextmanager
def opened_archive(path: Path) -> Iterator[Store]:
    with tempfile.TemporaryDirectory() as folder:
        unpacked = Path(folder, STORE_NAME)
        try:
            unpacked.write_bytes(lzma.decompress(path.read_bytes()))
            with Store(unpacked.parent) as store:
                yield store
        except lzma.LZMAError:
            raise InputError(f"{path} is damaged. Restore it, or move it aside.") from None
        except InputError as error:
            raise InputError(str(error).replace(str(unpacked), str(path))) from None
