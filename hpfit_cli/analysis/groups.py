"""`hpfit fit --by`: one fit for each group of rows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import counted
from hpfit.diagnostics.fitted import Fitted
from hpfit.diagnostics.summary.findings import Findings
from hpfit.errors import InputError, NoFitError
from hpfit.inputs.frames import Categories, level_name
from hpfit.inputs.sample import inform
from hpfit_cli.analysis.comparison import Outcome
from hpfit_cli.support.console import speaking_of


class Group(NamedTuple):
    """`rows` are positions in the file. Without `answers`, the findings give the reason."""

    name: str
    rows: Indices
    answers: Fitted | None
    findings: Findings


def rows_by_group(labels: Categories) -> dict[str, Indices]:
    order = np.argsort(labels.codes, kind="stable")
    firsts = np.searchsorted(labels.codes[order], np.arange(len(labels.levels)))
    return dict(zip(map(level_name, labels.levels), np.split(order, firsts)[1:], strict=True))


def fit_each(by: str, labels: Categories, run: Callable[[Indices], Outcome]) -> list[Group]:
    """A group that cannot be fitted costs no other its result."""
    if lacking := int(np.count_nonzero(labels.codes < 0)):
        inform(f"Left out {counted(lacking, 'row')} with no '{by}'.")
    groups = []
    for name, rows in rows_by_group(labels).items():
        try:
            with speaking_of(name):
                answers, findings = run(rows)
            assert isinstance(answers, Fitted)
            groups.append(Group(name, rows, answers, {"group": name} | findings))
        except (InputError, NoFitError) as error:
            groups.append(Group(name, rows, None, {"group": name, "error": str(error)}))
        if (last := groups[-1].answers) is not None and last.details.interrupted:
            break
    if not any(group.answers for group in groups):
        why = f" {groups[0].name}: {groups[0].findings['error']}" if groups else ""
        raise InputError(f"No group of '{by}' can be fitted.{why}")
    return groups


def gathered(parts: Sequence[tuple[Indices, dict[str, Floats]]], rows: int) -> dict[str, Floats]:
    """Columns for a whole file, from those for some of its rows. Any other row is NaN."""
    columns: dict[str, Floats] = {}
    for positions, part in parts:
        for label, values in part.items():
            columns.setdefault(label, np.full(rows, np.nan))[positions] = values
    return columns
