"""The format of a pickled Fit or Location, and so of a fitted estimator.

A pickle names `blank`, `Fit`, `Location` and the estimators; and for a Fit's data `Fitted` or
`Penalised`, `Sample`, `RowNames`, `Dummies`, `StatedErrors`, `FormulaEncoding`, `FormulaText`,
`Offset` and `formulas._Module`; or for an estimator without them `rowless.Encoder` and `Moments`.
These keep their paths, and a new attribute needs a default on its class. Any other change needs a
higher `FORMAT` and an upgrade here. A pickle without a format has the first.
"""

from typing import Any

from hpfit.errors import InputError

FORMAT = 1


class Versioned:
    def __reduce__(self) -> tuple[Any, ...]:
        return blank, (FORMAT, type(self)), vars(self)


def blank(found: int, kind: type) -> Any:
    """It runs before the attributes are read, whose classes this release may lack."""
    if found > FORMAT:
        raise InputError(
            f"This {kind.__name__} was pickled by a newer hpfit, in format {found}. This one reads "
            f"up to format {FORMAT}. Upgrade hpfit."
        )
    return object.__new__(kind)
