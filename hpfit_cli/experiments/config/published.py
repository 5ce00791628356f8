"""The file of a paper's figures that a config names."""

from decimal import Decimal

from pydantic import Field

from hpfit_cli.support.schema import Section


class Cause(Section):
    """Why figures differ from the published ones. Without rows or columns, it is about them all.

    Attributes:
        panels: Their titles, up to any comma.
        shown_by: The config whose figures show it.
    """

    panels: list[str] = Field(default_factory=list)
    rows: list[str] = Field(default_factory=list)
    columns: list[str] = Field(default_factory=list)
    cause: str
    shown_by: str

    def covers(self, panel: str, row: str, column: str) -> bool:
        in_panel = not self.panels or panel.partition(", ")[0] in self.panels
        return in_panel and row in (self.rows or [row]) and column in (self.columns or [column])


class Published(Section):
    """A paper's figures, as printed, by panel, row and statistic.

    Attributes:
        compared: False if they are context, and no figures that ours should equal.
    """

    version: int = 1
    source: str
    compared: bool = True
    notes: list[str] = Field(default_factory=list)
    figures: dict[str, dict[str, dict[str, Decimal]]]
    causes: list[Cause] = Field(default_factory=list)
