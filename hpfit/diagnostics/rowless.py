"""What is left of a fit without its rows, so that a model can be shipped and its data not."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from hpfit.answer import Moments
from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import counted, row_ranges
from hpfit.inputs.encoding import Encoding, encoded
from hpfit.inputs.sample import warn
from hpfit.methods import METHODS
from hpfit.methods.cells.law import filled_in
from hpfit.result import Fit

if TYPE_CHECKING:
    from hpfit.diagnostics.assessment import Assessment


def without_rows(value: Any) -> Any:
    """Each Fit in it, such as a start among options, loses its data. Details may quote them too."""
    if type(value) is dict:
        return {name: without_rows(each) for name, each in value.items()}
    return replace(value, details={}) if isinstance(value, Fit) else value


class Encoder(NamedTuple):
    """From new rows to a regression's columns. `relations` are those of `Estimable`.

    A fit that imputes has `filling`: the moments of the columns that it fitted, and those columns.
    """

    encoding: Encoding
    relations: list[tuple[int, Floats, float]]
    filling: tuple[Moments, Indices] | None = None

    @classmethod
    def of(cls, fit: "Assessment") -> Self:
        moments = None if fit.sample.gaps is None else fit.details.moments
        relations = fit.estimable._relations if fit.method in METHODS else []
        return cls(fit.sample.encoding, relations, moments and (moments, fit.columns))

    def matrix(self, new: Any) -> Floats:
        """As in `Fit.predict`, a row that the data cannot estimate is NaN."""
        from hpfit.diagnostics.estimable import RELATION_TOLERANCE  # This compiles kernels.

        X, rows = encoded(self.encoding, new, partly=self.filling is not None)
        lost = np.zeros(len(X), dtype=bool)
        for _, relation, slack in self.relations:
            allowed = RELATION_TOLERANCE * np.abs(X) @ np.abs(relation[1:]) + slack
            lost |= np.abs(relation[0] + X @ relation[1:]) > allowed
        if names := rows.at(np.flatnonzero(lost)):
            warn(
                f"No prediction for {counted(len(names), 'row')} ({row_ranges(names, 10)}): it "
                "needs a coefficient that the kept rows do not fix."
            )
        X = np.where(lost[:, np.newaxis], np.nan, X)
        return X if self.filling is None else filled_in(X, *self.filling, np.zeros(X.shape[1]))[0]
