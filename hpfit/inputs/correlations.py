"""The correlations of a caller's errors within each row, checked row by row."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.stated import Correlation
from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit.inputs.frames import header_of
from hpfit.inputs.row_values import at_fault, row_values, shown
from hpfit.inputs.sample import Sample
from hpfit.inputs.validation import as_reals

# A matrix is possible if no eigenvalue is further below 0 than rounding puts it.
LEAST_EIGENVALUE = -1e-12
BLOCK_VALUES = 1 << 20


def correlations_of(sample: Sample, deviations: Floats, given: Any) -> tuple[Correlation, ...]:
    names = [*sample.names, *[str(sample.response)] * sample.regression]
    inexact = np.flatnonzero(deviations.any(axis=0)).tolist()
    if isinstance(given, Mapping):
        pairs = [(_pair(key, names, inexact), values) for key, values in given.items()]
    elif len(shape := as_reals(given, "correlations").shape) > 1 and shape[-1] > 1:
        pairs = _entries(sample, given, names)
    elif len(inexact) == 2:
        pairs = [(inexact, given)]
    else:
        raise InputError(
            "A correlation on its own is for two columns with errors, and this fit has "
            f"{len(inexact)}: {_quoted(names, inexact)}. Name each pair, as in "
            "--correlation a:b=rho, or in Python {('a', 'b'): rho}."
        )
    found: dict[tuple[int, int], Floats] = {}
    for (a, b), each in pairs:
        called = f"The correlation of {_quoted(names, [a, b])}"
        if (a, b) in found:
            raise InputError(f"{called} is given twice.")
        values = row_values(sample, each, called)
        # An exact value has no correlation, so a table may leave it blank.
        values = np.where(np.isnan(values) & ~deviations[:, [a, b]].all(axis=1), 0.0, values)
        if (faulty := ~(np.abs(values) <= 1)).any():
            first, more = at_fault(sample, faulty)
            raise InputError(
                f"{called} in row {first} is {shown(values[faulty][0])}. It must be from -1 to "
                f"1.{more}"
            )
        found[a, b] = values * deviations[:, [a, b]].all(axis=1)
    correlations = tuple((a, b, values) for (a, b), values in found.items() if values.any())
    _require_possible(sample, correlations, names)
    return correlations


def _entries(sample: Sample, given: Any, names: list[str]) -> list[tuple[list[int], Any]]:
    """The pairs of one matrix for all rows, or of one for each. A DataFrame's go by its names."""
    matrices, size = as_reals(given, "correlations"), len(names)
    if (header := header_of(given)) is not None:
        sides = [[str(name) for name in side] for side in (getattr(given, "index", header), header)]
        if any(sorted(side) != sorted(names) for side in sides):
            raise InputError(
                "A table of correlations must have a row and a column for each of "
                f"{_quoted(names, list(range(size)))}."
            )
        matrices = matrices[np.ix_(*([side.index(name) for name in names] for side in sides))]
    if matrices.shape not in ((size, size), (len(sample.given), size, size)):
        raise InputError(
            f"correlations must be a {size} × {size} matrix, with any response last, or one for "
            f"each of the {len(sample.given)} rows, but its shape is {matrices.shape}."
        )
    used = matrices[sample.used] if matrices.ndim == 3 else matrices[np.newaxis]
    sound = np.isclose(used, used.swapaxes(1, 2), equal_nan=True).all(axis=2)
    sound &= np.isclose(used.diagonal(axis1=1, axis2=2), 1)
    if not sound.all():
        first, more = at_fault(sample, np.broadcast_to(~sound.all(axis=1), len(sample.used)))
        raise InputError(
            f"The correlations of row {first} must be symmetric, with 1 on the diagonal.{more}"
        )
    return [([a, b], matrices[..., a, b]) for b in range(size) for a in range(b)]


def _pair(key: Any, names: list[str], inexact: list[int]) -> list[int]:
    if not isinstance(key, tuple) or len(key) != 2 or str(key[0]) == str(key[1]):
        raise InputError(f"A correlation is that of a pair of different columns, not of {key!r}.")
    for name in map(str, key):
        if name not in names:
            raise InputError(
                f"There is a correlation for '{name}', which is no term of the fit. "
                + suggestion(name, names)
            )
        if names.count(name) > 1:
            raise InputError(f"Two columns are named '{name}'. Rename one.")
        if names.index(name) not in inexact:
            raise InputError(f"'{name}' has no errors, so they cannot have a correlation.")
    return sorted(names.index(str(name)) for name in key)


def _require_possible(
    sample: Sample, correlations: tuple[Correlation, ...], names: list[str]
) -> None:
    columns = sorted({column for a, b, _ in correlations for column in (a, b)})
    if len(columns) == 2 * len(correlations):  # Pairs that share no column constrain nothing.
        return
    faulty = np.zeros(len(sample.used), dtype=bool)
    step = 1 + BLOCK_VALUES // len(columns) ** 2
    for rows in (slice(first, first + step) for first in range(0, len(faulty), step)):
        matrices = np.tile(np.eye(len(columns)), (len(faulty[rows]), 1, 1))
        for a, b, values in correlations:
            matrices[:, columns.index(b), columns.index(a)] = values[rows]
        faulty[rows] = np.linalg.eigvalsh(matrices, "L")[:, 0] < LEAST_EIGENVALUE
    if faulty.any():
        first, more = at_fault(sample, faulty)
        raise InputError(
            f"The correlations of {_quoted(names, columns)} in row {first} are impossible "
            "together: their matrix is not positive semidefinite. A pair that is not given counts "
            f"as 0.{more}"
        )


def _quoted(names: list[str], columns: list[int]) -> str:
    return listed([f"'{names[at]}'" for at in columns])
