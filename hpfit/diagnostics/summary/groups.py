"""One fit for each group of rows, in one table."""

from collections.abc import Sequence

from hpfit.core.wording import counted
from hpfit.diagnostics.summary.chosen import with_leading_terms
from hpfit.diagnostics.summary.dummies import folded
from hpfit.diagnostics.summary.findings import Findings
from hpfit.diagnostics.summary.text import Summary, as_solved, notes_on, task_of, term_grid

# The table has these, or they would say the same of every group.
_NOT_REPEATED = (
    "Residual scale",
    "Outliers: 0",
    "Intervals",
    "Percentile",
    "Coefficients",
    "The scale",
)


def groups_summary(by: str, results: Sequence[Findings], verbose: bool) -> Summary:
    """Each result has its "group", and in place of a fit perhaps an "error"."""
    fitted = [with_leading_terms([as_solved(each)])[0] for each in results if "error" not in each]
    lines: list[dict[str, str]] = []
    for each in fitted:
        header, *body = folded(term_grid(each), each, verbose)
        shared = {"rows": str(each["rows"]), "outliers": str(len(each["outliers"]))}
        shared["scale"] = f"{each['scale']:.4g}"
        lines += [dict(zip(["term", *header[1:]], row, strict=True)) | shared for row in body]
        for line in lines[-len(body) :]:
            line[""] = each["group"]
    labels = [*dict.fromkeys(n for line in sorted(lines, key=len)[::-1] for n in line if n)]
    grid = [[by, *labels], *([line[""], *(line.get(n, "") for n in labels)] for line in lines)]

    estimands = {notes_on(each, False)[0] if each.get("estimand") else "" for each in fitted}
    common = [*filter(None, estimands)] if len(estimands) == 1 else []
    notes = common.copy()
    for each in results:
        if "error" in each:
            notes.append(f"{each['group']}: not fitted. {each['error']}")
            continue
        said = [n for n in notes_on(as_solved(each), verbose) if not n.startswith(_NOT_REPEATED)]
        said = [n for n in said if n not in common]
        notes += [f"{each['group']}: {'. '.join(note.rstrip('.') for note in said)}."] * bool(said)
    fits = [each for each in results if "error" not in each]
    first = min(fits, key=lambda each: "series" in each["inference"])
    title = f"{task_of(first['response'], False)} by {first['method']}, for each {by}"
    title += f" ({len(fitted):,} of {counted(len(results), 'group')})"
    notes.append(f"{first['group']}, and likewise the others: {first['inference']['assumes']}")
    return Summary(title, None, grid, notes)
