"""`--errors`: a column, a number or a percentage for each variable."""

import re
from typing import Any, NamedTuple, Self

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.errors import InputError, suggestion
from hpfit.inputs.sample import Sample
from hpfit.inputs.stated import with_errors
from hpfit_cli.reading.cells import parse_number
from hpfit_cli.reading.table import InputTable


class _Error(NamedTuple):
    """A number or a value for each row of the file. If `relative`, a share of the variable."""

    size: float | Floats
    relative: bool = False


class ErrorsFlag(NamedTuple):
    """Each variable's error, and its column if it has one. That of "" is for all the others."""

    errors: dict[str, _Error]
    sources: dict[str, str]

    @classmethod
    def of(cls, text: str, table: InputTable) -> Self:
        flag = cls({}, {})
        for part in re.split(r",(?=[^,=]*=)", text):
            name, _, value = (each.strip() for each in part.rpartition("="))
            if name in flag.errors:
                raise InputError(f"--errors gives those of '{name}' twice.")
            size = parse_number(value.removesuffix("%").strip(), ".")
            if size is not None:
                relative = value.endswith("%")
                flag.errors[name] = _Error(size / 100 if relative else size, relative)
            elif name and value:
                flag.sources[name] = table.find(value)
                flag.errors[name] = _Error(table.number_column(flag.sources[name]))
            else:
                raise InputError(
                    f"--errors cannot read '{part}'. Give each variable a column, a number or a "
                    "percentage, as in x=sx,y=0.2,z=8%."
                )
        return flag

    def applied(self, sample: Sample, rows: Indices | slice, excess: str | None) -> Sample:
        """`rows` are the file's that the sample was made from."""
        names = [*sample.names, *filter(None, [sample.response])]
        usual = [*sample.encoding.measured, *[len(names) - 1] * sample.regression]
        by_column = dict.fromkeys(usual, self.errors[""]) if "" in self.errors else {}
        by_column |= {_place(name, names): each for name, each in self.errors.items() if name}
        cells: Any = np.zeros((len(sample.given), len(names)))
        for at, (size, relative) in by_column.items():
            cells[:, at] = size[rows] if isinstance(size, np.ndarray) else size
            if relative:
                cells[sample.used, at] *= np.abs(sample.points[:, at])
        y_errors = cells[:, -1] if sample.regression else None
        return with_errors(sample, cells[:, : len(sample.names)], y_errors, excess)


def _place(name: str, names: list[str]) -> int:
    loose = [at for at, each in enumerate(names) if each.casefold() == name.casefold()]
    if name not in names and len(loose) != 1:
        raise InputError(f"--errors names '{name}', which is not fitted. {suggestion(name, names)}")
    return names.index(name) if name in names else loose[0]
