"""A limit on the shapes that a row is given, which a stored plan repeats."""

from pydantic import Field

from hpfit_cli.support.schema import Section


class LeastRows(Section):
    """So many rows for each column, and so many more."""

    per_column: int = Field(default=0, ge=0)
    plus: int = Field(default=0, ge=0)

    def __str__(self) -> str:
        terms = (f"{self.per_column}n" * bool(self.per_column), f"{self.plus}" * bool(self.plus))
        return " + ".join(filter(None, terms)) or "0"
