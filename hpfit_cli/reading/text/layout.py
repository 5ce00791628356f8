"""Working out from its first rows where a table begins, and whether it has a header."""

from collections import Counter
from typing import NamedTuple

from hpfit.errors import InputError
from hpfit_cli.reading.cells import is_missing, is_number


class Row(NamedTuple):
    line: int
    cells: list[str]


class Layout(NamedTuple):
    """`names` are as in a Sheet, and `first_line`, from 0, is where the data begin."""

    width: int
    names: list[str] | None
    first_line: int
    notices: list[str]


def find_layout(rows: list[Row], header: bool | None) -> Layout:
    """From the first rows that are not blank."""
    if not rows:
        raise InputError("the file is empty.")
    width = usual_width(rows)
    filled = Counter(sum(map(bool, row.cells)) for row in rows[::-1]).most_common(1)[0][0]
    titles = next((i for i, row in enumerate(rows) if not _is_title(row.cells, width, filled)), 0)
    titles += _titles_with_numbers(rows[titles:], width, filled)
    first, *rest = rows[titles:]
    top = list(first.cells)
    if top[0].startswith("#") and (top[0] != "#" or len(top) == width + 1):  # As NumPy writes it.
        top[:1] = filter(None, [top[0].lstrip("# ")])
    if len(top) == width - 1:
        # R writes no name above its row names. Other programs end only data rows with a delimiter.
        trailing = all(not row.cells[-1] for row in rest if len(row.cells) == width)
        top = [*top, ""] if trailing else ["", *top]
    if header is None:
        header = _is_header(
            top if len(top) != len(first.cells) + 1 or _all_words(top) else first.cells, rest
        )
    body = rest if header else [first, *rest]
    if not body:
        raise InputError("there is a header but no data.")
    width = max(width, len(top))
    names = top + [""] * (width - len(top)) if header else None
    notices = [f"Skipped {titles} line(s) of text above the table."] * bool(titles)
    return Layout(width, names, body[0].line, notices)


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows[::-1]).most_common(1)[0][0]


def _all_words(cells: list[str]) -> bool:
    return not any(map(is_number, cells))


def _is_title(cells: list[str], width: int, usually_filled: int) -> bool:
    words = [cell for cell in cells if cell]
    if is_number(words[0]):
        return False
    if words[0].startswith("#") and len(cells) - (words[0] == "#") != width:
        return True
    return len(words) == 1 < usually_filled - (len(cells) == width and not cells[0]) or (
        len(cells) < width - 1 and sum(map(is_number, words)) * 2 <= len(words)
    )


def _titles_with_numbers(rows: list[Row], width: int, usually_filled: int) -> int:
    """Rows such as "Year, 2024" are titles too, if a full header follows and they are not full."""
    for index, row in enumerate(rows[:10]):
        words = [cell for cell in row.cells if cell]
        if len(words) >= usually_filled - (not row.cells[0]) and len(row.cells) <= width + 1:
            named = _all_words(words) and not any(map(is_missing, words))
            above = all(not is_number(next(filter(None, each.cells))) for each in rows[:index])
            return index if named and above else 0
    return 0


def _is_header(top: list[str], below: list[Row]) -> bool:
    """Judged on the columns that hold numbers further down."""
    counted = [cell for cell in top if cell]
    if len(counted) > 1 and counted == [str(index) for index in range(len(counted))]:
        return True  # What pandas writes for columns without names.
    numeric = [
        column
        for column in range(len(top))
        if any(column < len(row.cells) and is_number(row.cells[column]) for row in below)
    ]
    cells = [top[at] for at in numeric if not is_missing(top[at])] if numeric else counted
    words = [cell for cell in cells if not is_number(cell)]
    if words and len(words) * 2 <= len(cells):
        raise InputError(
            f"the first row mixes numbers with text such as '{words[0]}', so it could be names or "
            "data. Say which with --header or --no-header (in a config, `header:`)."
        )
    return bool(words)
