"""A term with many coefficients, such as a panel's subjects, as one line of a summary."""

from collections.abc import Mapping
from typing import Any

from hpfit.inputs.encoding import Encoding

MOST_SHOWN = 20
_KEY = "long_terms"


def long_terms(encoding: Encoding) -> dict[str, dict[str, list[str]]]:
    """An entry for a fit's findings, with each such term's coefficients, if there is one."""
    names, groups = encoding.names, encoding.groups
    terms = {term: [names[at] for at in own] for term, own in groups.items() if own[MOST_SHOWN:]}
    return {_KEY: terms} if terms else {}


def folded_names(result: Mapping[str, Any]) -> dict[str, str]:
    """For each coefficient of a long term, the line that stands for it."""
    terms = result.get(_KEY, {}).items()
    return {name: f"{term} ({len(own):,} coefficients)" for term, own in terms for name in own}


def folded(grid: list[list[str]], result: Mapping[str, Any], verbose: bool) -> list[list[str]]:
    lines = {} if verbose else folded_names(result)
    kept, shown = [grid[0]], set()
    for row in grid[1:]:
        if (line := lines.get(row[0].removeprefix("std. error of "))) is None:
            kept.append(row)
        elif line not in shown:
            shown.add(line)
            kept.append([line, "...", *[""] * (len(row) - 2)])
    return kept
