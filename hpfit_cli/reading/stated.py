"""`--errors`, `--sigmas` and `--correlation`: a column or a number for each variable and pair."""

import re
from typing import NamedTuple, Self

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.errors import InputError, suggestion
from hpfit.inputs.row_values import at_fault
from hpfit.inputs.sample import Sample
from hpfit.inputs.stated import with_errors
from hpfit_cli.reading.cells import parse_number
from hpfit_cli.reading.table import InputTable

# A row pins the fit if it has this many times the weight of all less precise rows together.
PINNING = 10
# Whole words of a name. "r" is one only alone or before "xy", since "r_mag" is no correlation.
_CORRELATION = re.compile(
    r"(?<![a-z])(rho|\u03c1|(err(or)?)?corr(el(ations?)?|coeff?)?|cor|r(?=.?x.?y$))(xy)?(?![a-z])|^r$"
)


class Error(NamedTuple):
    """A number or a value for each row of a file, which is a share of the reading if `relative`.

    Attributes:
        floor: The error that a percentage leaves at a reading of 0, if one was given.
    """

    size: float | Floats
    relative: bool
    floor: float | None = None

    def at(self, readings: Floats, rows: Indices | slice) -> Floats:
        sizes = _among(self.size, rows) * (np.abs(readings) if self.relative else 1.0)
        # A negative size stays so, and is refused.
        return np.copysign(np.hypot(sizes, self.floor or 0.0), sizes)


class ErrorsFlag:
    """The flags as read against a table. The key "" is for every variable, or the only pair.

    Attributes:
        sources: The column of each variable's errors and each pair's correlation, if it has one.
    """

    def __init__(self, table: InputTable, sigmas: float) -> None:
        self._table, self._sigmas = table, sigmas
        self._errors: dict[str, Error] = {}
        self._correlations: dict[str, float | Floats] = {}
        self.sources: dict[str, str] = {}
        self.notices: list[str] = []

    @classmethod
    def of(
        cls, text: str, table: InputTable, sigmas: float = 1.0, correlation: str | None = None
    ) -> Self:
        flag = cls(table, sigmas)
        for name, value in _parts("--errors", text).items():
            flag._errors[name] = flag._error(name, value)
        for pair, value in _parts("--correlation", correlation).items():
            if (number := parse_number(value, ".")) is not None:
                flag._correlations[pair] = number
            else:
                flag.sources[pair] = table.find(value)
                flag._correlations[pair] = table.number_column(flag.sources[pair])
        return flag

    def _error(self, name: str, text: str) -> Error:
        table, floor = self._table, None
        head, plus, tail = text.rpartition("+")
        if plus and head.rstrip().endswith("%") and (floor := parse_number(tail, ".")) is not None:
            text, floor = head.rstrip(), floor / self._sigmas
        if floor is not None and floor < 0:
            raise InputError(f"--errors cannot add {tail}: an error is not negative.")
        relative, bare = text.endswith("%"), text.removesuffix("%").strip()
        if (size := parse_number(bare, ".")) is not None:
            return Error(size / self._unit(relative), relative, floor)
        if not (name and bare):
            raise InputError(
                f"--errors cannot read '{text}'. Give each variable a column, a number or a "
                "percentage, as in x=sx,y=0.2,z=8%."
            )
        column = self.sources[name] = _named(table, text) or table.find(bare)
        if not relative and _in_percent(table, column) and not _in_percent(table, name):
            relative = True
            self.notices.append(f"The errors in '{column}' are percentages of '{name}'.")
        elif not relative and ("%" in column or _in_percent(table, column)):
            self.notices.append(
                f"The errors in '{column}' are taken in the units of '{name}'. If they are "
                f"percentages of it, write '{name}={column}%'."
            )
        return Error(table.number_column(column) / self._unit(relative), relative, floor)

    def _unit(self, relative: bool) -> float:
        return self._sigmas * (100 if relative else 1)

    def require_no_stray_correlation(self, used: list[str | None]) -> None:
        """`used` are the other columns that were asked for by name."""
        table = self._table
        taken = [
            *self.sources.values(),
            *(_named(table, name) for name in [*used, *self._errors] if name),
        ]
        for name in table.names if not self._correlations else ():
            values = table.columns[name].values
            sizes = np.abs(values[~np.isnan(values)])
            words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
            if name not in taken and _CORRELATION.search(words) and 0 < sizes.max(initial=0) <= 1:
                raise InputError(
                    f"Is '{name}' the correlation of the errors? If so, give --correlation "
                    f"'{name}'. If they are uncorrelated, give --correlation 0."
                )

    def in_other_file(self, new: InputTable, variable: str) -> Error | None:
        """That variable's errors, if their column is there too."""
        name = next((n for n in self.sources if n.casefold() == variable.casefold()), None)
        if name is None or (column := _named(new, self.sources[name])) is None:
            return None
        _, relative, floor = self._errors[name]
        relative |= _in_percent(new, column) and not _in_percent(self._table, name)
        return Error(new.number_column(column) / self._unit(relative), relative, floor)

    def applied(self, sample: Sample, rows: Indices | slice, excess: str | None) -> Sample:
        """`rows` are the file's that the sample was made from."""
        names = [*sample.names, *filter(None, [sample.response])]
        usual = [*sample.encoding.measured, *[len(names) - 1] * sample.regression]
        errors = dict.fromkeys(usual, self._errors[""]) if "" in self._errors else {}
        errors |= {_place("--errors", n, names): each for n, each in self._errors.items() if n}
        cells = np.zeros((len(sample.given), len(names)))
        fitted = sample.used if isinstance(rows, slice) else rows[sample.used]
        for at, error in errors.items():
            cells[sample.used, at] = error.at(sample.points[:, at], fitted)
        bare = [at for at, error in errors.items() if error.relative and error.floor is None]
        if bare and sample.intercept and (cells >= 0).all():
            _require_unpinned(sample, cells[sample.used], bare)
        y_errors = cells[:, -1] if sample.regression else None
        pairs = self._pairs(names, rows)
        return with_errors(sample, cells[:, : len(sample.names)], y_errors, excess, pairs)

    def _pairs(self, names: list[str], rows: Indices | slice) -> object:
        given = {pair: _among(values, rows) for pair, values in self._correlations.items()}
        if "" not in given:
            pairs = {_pair(text, names): values for text, values in given.items()}
            if len(pairs) < len(given):
                raise InputError("--correlation gives one pair twice.")
            return pairs
        if len(given) > 1:
            raise InputError(
                "--correlation must name each of several pairs, as in a:b=rho,a:c=0.5."
            )
        return given[""] if np.any(given[""]) else None


def _parts(flag: str, text: str | None) -> dict[str, str]:
    parts: dict[str, str] = {}
    for part in re.split(r",(?=[^,=]*=)", text) if text is not None else ():
        name, _, value = (each.strip() for each in part.rpartition("="))
        if name in parts:
            raise InputError(f"{flag} gives those of '{name}' twice.")
        parts[name] = value
    return parts


def _among(values: float | Floats, rows: Indices | slice) -> float | Floats:
    return values[rows] if isinstance(values, np.ndarray) else values


def _named(table: InputTable, name: str) -> str | None:
    alike = (each for each in table.columns if each.casefold() == name.casefold())
    return name if name in table.columns else next(alike, None)


def _in_percent(table: InputTable, name: str) -> bool:
    return (column := _named(table, name)) is not None and "%" in table.columns[column].marks


def _place(flag: str, name: str, names: list[str]) -> int:
    loose = [at for at, each in enumerate(names) if each.casefold() == name.casefold()]
    if name not in names and len(loose) != 1:
        raise InputError(f"{flag} names '{name}', which is not fitted. {suggestion(name, names)}")
    return names.index(name) if name in names else loose[0]


def _pair(text: str, names: list[str]) -> tuple[str, ...]:
    """A name may hold a colon itself."""
    cuts = [(text[:at].strip(), text[at + 1 :].strip()) for at, c in enumerate(text) if c == ":"]
    if not cuts:
        raise InputError(f"--correlation needs a pair of variables, as in a:b=rho, not '{text}'.")
    cut = next((each for each in cuts if set(each) <= set(names)), cuts[0])
    return tuple(names[_place("--correlation", name, names)] for name in cut)


def _require_unpinned(sample: Sample, deviations: Floats, percentages: list[int]) -> None:
    """No instrument's error vanishes with its reading, but only the user knows what is left."""
    readings = np.abs(sample.points[:, percentages])
    spreads = np.ptp(np.quantile(sample.points, [0.1, 0.9], axis=0), axis=0)
    variances = np.square(deviations / np.where(spreads > 0, spreads, np.inf)).sum(axis=1)
    order = np.argsort(variances, kind="stable")
    weights = 1 / np.maximum(variances[order], 1e-200)
    others = np.cumsum(weights[:0:-1])[::-1]
    # A reading of 0 certainly has too small an error, so it may not even outweigh the others.
    limits = np.where(readings[order[:-1]].all(axis=1), PINNING, 1) * others
    near_zero = np.logical_or.reduce([_near_zero(each) for each in readings.T])
    if len(pinning := np.flatnonzero(near_zero[order[:-1]] & (weights[:-1] > limits))):
        first, more = at_fault(sample, near_zero & (variances <= variances[order[pinning[-1]]]))
        raise InputError(
            f"Row {first} reads so near zero that a percentage leaves it almost no error, and it "
            "would pin the fit. Add the error of a blank to the percentage, as in 5%+0.1, or leave "
            f"the row out.{more}"
        )


def _near_zero(readings: Floats) -> Mask:
    """Below Tukey's fence on a log scale, which a series of dilutions never is."""
    low, high = np.quantile(readings[readings > 0], [0.25, 0.75]) if readings.any() else (1, 1)
    return readings < low * (low / high) ** 1.5
