"""What is said of a fit's bad and missing cells."""

from typing import Any

import numpy as np

from hpfit.answer import Cells
from hpfit.core.arrays import Mask
from hpfit.core.wording import counted, listed
from hpfit.diagnostics.assessment import Assessment
from hpfit.inputs.encoding import Dummies

MOST_NAMED = 10


def bad_cell_mask(fit: Assessment) -> Mask:
    """For each of the caller's rows and columns. Those of a formula are its terms."""
    sample, cells, encoding = fit.sample, fit.bad_cells, fit.sample.encoding
    places = np.arange(len(sample.names))
    if isinstance(encoding, Dummies) and encoding.levels:
        place_of = {name: at for at, name in enumerate(encoding.sources)}
        places = np.array([place_of[name] for name, _ in encoding.terms])
    mask = np.zeros((len(sample.given), places[-1] + 1), dtype=bool)
    mask[sample.used[cells.rows], places[cells.columns]] = True
    return mask


def cell_findings(fit: Assessment, names: list[str]) -> dict[str, Any]:
    """The bad cells, the furthest from what was expected first, and any that were filled in."""
    sample, bad = fit.sample, fit.bad_cells

    def records(cells: Cells) -> list[dict[str, Any]]:
        rows = sample.given.at(sample.used[cells.rows])
        parts = zip(rows, cells.columns, cells.given.tolist(), cells.expected.tolist(), strict=True)
        return [
            {"row": row, "column": names[at], **({"value": given} if given == given else {})}
            | {"expected": expected}
            for row, at, given, expected in parts
        ]

    findings: dict[str, Any] = {}
    if len(bad.rows):
        sizes = np.abs(bad.given - bad.expected) / np.ptp(sample.X[fit.kept], axis=0)[bad.columns]
        findings["bad_cells"] = records(bad.among(np.argsort(-sizes, kind="stable")))
    if sample.gaps is not None:
        findings["filled_cells"] = records(fit.filled_cells)
    return findings


def notes_on_cells(result: dict[str, Any], verbose: bool) -> list[str]:
    notes = []
    if cells := result.get("bad_cells"):
        rows = {cell["row"] for cell in cells}
        if rows <= set(result["outliers"]):
            use = "among the outliers"
        else:
            use = f"in {counted(len(rows), 'row')}, fitted as expected from the rest of the row"
        shown = cells if verbose else cells[:MOST_NAMED]
        named = [
            f"row {cell['row']}, {cell['column']} = {cell['value']:.6g} "
            f"(expected {cell['expected']:.4g})"
            for cell in shown
        ]
        named += [f"and {len(cells) - len(shown):,} more"] * (len(shown) < len(cells))
        notes.append(f"Bad cells: {len(cells):,}, {use}: {'; '.join(named)}")
    if cells := result.get("filled_cells"):
        columns = listed([f"'{name}'" for name in dict.fromkeys(cell["column"] for cell in cells)])
        rows = {cell["row"] for cell in cells}
        notes.append(f"Filled in: {counted(len(rows), 'row')} with missing values, in {columns}")
    return notes
