"""Verifying one stored experiment, and putting what was found into words."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hpfit.core.wording import counted, listed
from hpfit.errors import InputError
from hpfit_cli.collections.downloads import UnavailableError
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.running.adapters.r import end_sessions
from hpfit_cli.experiments.running.verifying import causes, pairing
from hpfit_cli.experiments.running.verifying.pairing import Pair
from hpfit_cli.experiments.running.verifying.refits import CLOCK, Verdict, refitting
from hpfit_cli.experiments.running.verifying.stored_config import config_of, solver_of
from hpfit_cli.experiments.running.verifying.values import unequal
from hpfit_cli.experiments.running.workers.pool import Pool
from hpfit_cli.experiments.store.database import STORE_NAME, Store
from hpfit_cli.experiments.store.scored_fits import ExperimentFits
from hpfit_cli.support.console import notice
from hpfit_cli.support.faults import printable

_MOST = 12


@dataclass(frozen=True)
class Findings:
    """Attributes:
    stored: How many fits the run has.
    unpaired: How the config asks for other fits than those.
    changes: What is not as it was, by its kind.
    """

    name: str
    stored: int
    verdicts: list[Verdict]
    left_out: Counter[str]
    unchecked_rows: list[str]
    unpaired: list[str]
    changes: dict[str, list[str]]

    @property
    def compared(self) -> list[Verdict]:
        return [each for each in self.verdicts if each.differs or not each.left_out]

    @property
    def fails(self) -> bool:
        return bool(self.unpaired) or any(each.differs for each in self.verdicts)

    def text(self) -> str:
        return "\n  ".join(map(printable, self._lines()))

    def _lines(self) -> Iterator[str]:
        compared, rows = self.compared, dict[str, list[Verdict]]()
        count = sum(each.differs for each in compared)
        values = counted(sum(each.compared for each in compared), "value")
        outcome = (
            f" Different: {count:,}." if count else f" The same: all {values}." * bool(compared)
        )
        yield f"{self.name}: compared {len(compared):,} of {counted(self.stored, 'fit')}.{outcome}"
        for each in compared:
            rows.setdefault(each.pair.row, []).append(each)
        yield from (_about_row(*row) for row in rows.items() if any(v.differs for v in row[1]))
        if self.unpaired:
            yield f"Not the stored tables: {_joined(self.unpaired)}."
        for reason, count in (+self.left_out).items():
            yield f"Left out, as {reason}: {counted(count, 'fit')}."
        if self.unchecked_rows:
            yield f"Not checked at all: {_joined(self.unchecked_rows)}."
        for kind, found in self.changes.items():
            if found:
                yield f"Changed in the {kind}: {_joined(found)}."
        if self.fails and not any(self.changes.values()) and not self.unpaired:
            yield (
                "No change was found in the study or its environment. A method may ignore its "
                "seed, or hpfit's own code may have changed."
            )


def verified(
    stored: ExperimentFits, folder: Path, study: Path | None, pool: Pool, every: bool
) -> Findings:
    plan, versions = stored.plan, Versions()
    file = config_of(plan, folder, study)
    if not file.is_bundled:
        path = file.merged.files[0].path
        notice(f"{plan.name}: using {path if path.is_file() else 'the config as it was stored'}.")
    try:
        experiment = plan_experiment(file, plan.profile, solver_of(stored), versions)
    except UnavailableError:
        raise
    except InputError as error:
        hint = "" if study or file.is_bundled else " If the study is elsewhere, give --study."
        raise InputError(f"{error}{hint}") from None
    inputs = causes.in_data_files(experiment, plan)
    pairs = [*pairing.paired(experiment, stored)]
    usable = [pair for pair in pairs if pairing.is_repeatable(pair.fit)]
    chosen = _in_full(usable if every else pairing.sample_of(usable), folder)
    with refitting(experiment, pool, versions) as refits:
        verdicts = refits.verdicts(chosen)
        config = causes.in_config(chosen) or causes.in_config_text(file, plan)
        try:
            files, packages = causes.in_reads(experiment, stored.reads, versions)
        finally:
            end_sessions()
        if not (config or files or inputs):  # After an edit, rounding is no excuse.
            verdicts = refits.allowing_for_rounding(verdicts)
    count = sum(len(rows) for group in stored.groups for rows in group.methods)
    unpaired = [*pairing.plan_changes(experiment.plan, plan)]
    if len(pairs) < count and not unpaired:
        unpaired = [f"the config no longer has the data of {counted(count - len(pairs), 'fit')}"]
    left_out = Counter(each.left_out for each in verdicts if each.left_out and not each.differs)
    left_out[CLOCK] += len(pairs) - len(usable)
    checked = {each.pair.row for each in verdicts if each.differs or not each.left_out}
    changes = {
        "config": config,
        "code, or the files that it reads": files + causes.in_own_code(verdicts),
        "data": inputs or causes.in_data(verdicts),
        "environment": packages + causes.in_environment(verdicts),
    }
    unchecked = [row for row in pairing.rows_of(plan) if row not in checked]
    return Findings(plan.name, count, verdicts, left_out, unchecked, unpaired, changes)


def _in_full(pairs: list[Pair], folder: Path) -> list[Pair]:
    """With the coefficients and checksums, which only a store has."""
    if not (folder / STORE_NAME).exists():
        return pairs
    with Store(folder, create=False) as store:
        fits = store.fits((pair.fit.key for pair in pairs), whole=True)
        datasets = store.datasets(pair.dataset.key for pair in pairs)
    return [
        pair._replace(
            fit=replace(fits[pair.fit.key], details=None), dataset=datasets[pair.dataset.key]
        )
        for pair in pairs
    ]


def _about_row(row: str, verdicts: list[Verdict]) -> str:
    found = [each for each in verdicts if each.differs]
    names = [*{name: None for each in found for name in each.differences}]
    said = f"{row}: {len(found):,} of {len(verdicts):,}, in {listed(names or ['their data'], 5)}."
    for each in (each for each in found if each.differences):
        name, values = next(iter(each.differences.items()))
        then, now = map(_shown, unequal(*values) or values)
        reason = f" ({each.fit.reason})" * bool(each.fit.reason)
        return f"{said} On {each.pair.dataset.name}, {name} was {then} and is {now}{reason}."
    return said


def _joined(items: list[str]) -> str:
    """A label may have commas of its own."""
    return "; ".join(items[:_MOST]) + f"; and {len(items) - _MOST:,} more" * (len(items) > _MOST)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value):,}"
    if isinstance(value, float):
        return f"{value:.8g}"
    return "missing" if value is None else str(value)
