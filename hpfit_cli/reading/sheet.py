"""What every format is read into: named columns of cells, not yet interpreted."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from hpfit.core.arrays import Floats

# Some rows of one column: text, or the numbers of a format that has types.
Cells = Sequence[str] | Floats
CHUNK_CELLS = 150_000
# As text, so many take about 100 MB.
MOST_CHUNK_CELLS = 1_000_000


@dataclass(frozen=True)
class ReadOptions:
    """What settles a file's form where it cannot be detected."""

    decimal: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip: int | None = None
    missing: Sequence[str] | None = None
    unnamed: str | None = None
    keep: Sequence[str] | None = None


@dataclass(frozen=True)
class Sheet:
    """Attributes:
    names: One a column, empty where the file gives none. None without a header.
    chunks: Starts a pass over the rows. Each chunk has the cells of every column.
    factors: The columns that the format itself calls categories, each with its levels in order.
    labels: For those that hold codes, each code's level.
    aside: The columns that are used only if they are asked for by name.
    is_cloud: The other columns are coordinates, so a fit is a general one unless it has a response.
    has_row_labels: The first column holds them, whatever it looks like.
    quick_chunks: Like `chunks`, but it may give numbers in place of their text.
    notices: A first pass may add to them.
    """

    names: list[str] | None
    width: int
    chunks: Callable[[], Iterator[Sequence[Cells]]]
    decimal: str = "."
    delimiter: str = ","
    factors: Mapping[int, Sequence[str]] = field(default_factory=dict)
    labels: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    aside: frozenset[int] = frozenset()
    is_cloud: bool = False
    has_row_labels: bool = False
    quick_chunks: Callable[[], Iterator[Sequence[Cells]]] | None = None
    notices: list[str] = field(default_factory=list)


def chunk_rows(width: int, least: int) -> int:
    """Each column of a chunk has a fixed cost, so it gets the `least` rows if memory allows."""
    return max(CHUNK_CELLS // width, min(least, MOST_CHUNK_CELLS // width), 1)


def in_chunks(rows: Iterable[list[str]], width: int) -> Iterator[Sequence[Cells]]:
    remaining = iter(rows)
    while chunk := list(islice(remaining, chunk_rows(width, 500))):
        yield list(zip(*chunk, strict=True))
