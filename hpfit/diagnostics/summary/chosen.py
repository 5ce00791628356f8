"""A penalised fit in a summary: its leading terms, and how they were chosen."""

from collections.abc import Mapping, Sequence
from typing import Any

from hpfit.core.wording import counted

MOST_SHOWN = 20


def with_leading_terms(results: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """If all are penalised, their coefficients are cut down to those, the largest effect first."""
    if not all("penalised" in each for each in results):
        return list(results)
    names = [name for each in results for name in each["penalised"]["chosen"][:MOST_SHOWN]]
    return [
        each
        | {"coefficients": {name: each["coefficients"][name] for name in names}, "long_terms": {}}
        for each in results
    ]


def about_penalty(result: Mapping[str, Any]) -> list[str]:
    if (found := result.get("penalised")) is None:
        return []
    count, l1_ratio = len(found["chosen"]), found["l1_ratio"]
    kind = {0: "a ridge", 1: "a lasso"}.get(l1_ratio, f"an elastic net of l1_ratio {l1_ratio:g}")
    note = (
        f"Chosen: {count:,} of {counted(found['predictors'], 'predictor')}, by {kind} with a "
        f"penalty of {found['penalty']:.3g}"
    )
    note += ", then pruned and refitted without shrinkage." if found["refitted"] else "."
    if not count:
        note += " The fit is a constant."
    note += f" The {MOST_SHOWN} of largest effect are shown." * (count > MOST_SHOWN)
    return [note, "The scale and R² are those of held-out residuals."]
