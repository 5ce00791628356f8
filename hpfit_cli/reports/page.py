"""The report on a whole store: one HTML page, a Markdown index, and every fit as CSV."""

import base64
from collections import Counter
from collections.abc import Collection, Mapping
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import jinja2

from hpfit.core.tables import tabulated
from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.reports import advice
from hpfit_cli.reports.figures import performance_profiles
from hpfit_cli.reports.figures.drawing import COLUMN_INCHES
from hpfit_cli.reports.figures.saving import DOTS_AN_INCH, save_picture
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.ownership import check_replaceable
from hpfit_cli.reports.tables.fit_rows import join_fit_rows
from hpfit_cli.reports.tables.notes import OUTCOMES, machine_note
from hpfit_cli.reports.tables.table import Table
from hpfit_cli.reports.verdicts.cells import CELL_RULES
from hpfit_cli.reports.verdicts.checks import RULES
from hpfit_cli.reports.verdicts.evidence import Built
from hpfit_cli.reports.verdicts.judging import (
    Judged,
    findings,
    judged_claims,
    published_cells,
    tally,
    verdict_counts,
)
from hpfit_cli.reports.writing import picture_title
from hpfit_cli.support.escaping import markdown, markdown_table
from hpfit_cli.support.files import write_text

# The folder, within a store's, where the runs at the paper profile go by default.
FULLER = "paper"
_FINDINGS = "The papers do not claim these, so they have no verdict and are not counted."


class _Experiment(NamedTuple):
    """`stem` is the path of its files, from the report's folder."""

    name: str
    stem: str
    table: Table
    picture: Path | None
    profiles: Path | None


class _Overview(NamedTuple):
    """What the page and the index both show. `runs` says what was run, and on what machine."""

    stem: str
    picture: Path | None
    advice: list[list[str]]
    papers: dict[str, list[Judged]]
    findings: dict[str, dict[str, list[str]]]
    cells: list[list[str]]
    experiments: list[_Experiment]
    runs: list[str]


def _order(name: str) -> tuple[bool, bool, str]:
    """The main paper's tables come first, then its figures, then the folders."""
    return "/" in name, not name.startswith("table"), name


def overview_files(folder: Path, plans: Collection[Plan], fuller: Collection[str]) -> list[Path]:
    """All that `write_overview` may write. `fuller` names the experiments that have such a run."""
    stem = "report"
    while any(plan.name.casefold() == stem for plan in plans):  # That one has those files.
        stem += "-all"
    return [folder / f"{stem}.{end}" for end in ("html", "md", "png", "fits.csv")] + [
        (folder / FULLER if plan.name in fuller else folder) / f"{plan.name}.profiles.png"
        for plan in plans
        if KINDS[plan.report].profiles
    ]


def write_overview(
    folder: Path, from_store: Mapping[str, Built], fuller: Mapping[str, Built]
) -> tuple[list[list[str]], list[Path]]:
    """Gives each paper's count of verdicts, and the files written.

    The `fuller` runs replace those `from_store`. Their files must have been written.
    """
    built = {name: fuller.get(name) or from_store[name] for name in sorted(from_store, key=_order)}
    paths = overview_files(folder, [each.results.plan for each in built.values()], fuller)
    check_replaceable(paths)
    html, md, png, fits, *_ = paths
    lines = advice.advice_from({name: each.results for name, each in built.items()})
    drawn = save_picture("Quality against time", advice.figures(lines), png)
    runs = _about_runs(from_store)
    if fuller:
        runs.append(
            f"The tables and verdicts for {listed(sorted(fuller))} come instead from the rows kept "
            f"in {FULLER}/, and not from this run. Those are: {' '.join(_about_runs(fuller))}"
        )
    overview = _Overview(
        html.stem,
        png if drawn else None,
        [advice.HEADER, *(line.cells() for line in lines)] if lines else [],
        judged_claims(built),
        findings(built),
        published_cells(built),
        [_experiment(folder, name, each, name in fuller) for name, each in built.items()],
        runs,
    )
    write_text(html, _page(overview))
    write_text(md, _index(overview))
    files = {
        name: (folder / FULLER if name in fuller else folder) / f"{name}.fits.csv"
        for name, each in built.items()
        if next(each.results.trials(), None)
    }
    if files:
        join_fit_rows(fits, files)
    return verdict_counts(overview.papers), [html, md, *[png] * drawn, *[fits] * bool(files)]


def _experiment(folder: Path, name: str, built: Built, is_fuller: bool) -> _Experiment:
    results, table = built
    stem, kind = f"{FULLER}/{name}" if is_fuller else name, KINDS[results.plan.report]
    profiles = folder / f"{stem}.profiles.png"
    sheets = (
        performance_profiles.figures(results, kind.measures(results)[0]) if kind.profiles else ()
    )
    drawn = kind.profiles and save_picture(picture_title(results.plan), sheets, profiles)
    picture = folder / f"{stem}.png" if table.picture else None
    return _Experiment(name, stem, table, picture, profiles if drawn else None)


def _about_runs(built: Mapping[str, Built]) -> list[str]:
    runs = [each.results.whole or each.results for each in built.values()]
    trials = {t.fit.identity: t for results in runs for *_, t in results.trials()}.values()
    profiles = sorted({each.table.profile for each in built.values()})
    hours = sum(trial.fit.seconds or 0 for trial in trials) / 3600
    lines = [
        f"{counted(len(built), 'experiment')} at the {listed(profiles)} profile, with "
        f"{counted(len(trials), 'fit')} that took {hours:.2g} core-hours."
    ]
    ends = Counter(trial.fit.outcome for trial in trials)
    if missing := [f"{ends[key]:,} {wording}" for key, wording in OUTCOMES.items() if ends[key]]:
        lines[0] += f" Of those, {listed(missing)}; the notes under each table give the reasons."
    solvers = sorted({solver for trial in trials if (solver := trial.details.solver)})
    machines = {
        machine_note(m): None for each in built.values() for m in each.results.environments()
    }
    return [*lines, " ".join([*machines, *[f"Solver: {listed(solvers)}."] * bool(solvers)])]


def _page(overview: _Overview) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    return pages.get_template("report.html.j2").render(
        **overview._asdict(),
        tabulated=tabulated,
        escape=escape,
        tally=tally,
        advice_rule=advice.RULE,
        rules=RULES,
        cell_rules=CELL_RULES,
        about_findings=_FINDINGS,
        embedded=_embedded,
        caption=performance_profiles.CAPTION,
    )


def _embedded(path: Path) -> tuple[str, int]:
    """A picture as data, and how many sheets wide it is."""
    data = path.read_bytes()
    pixels = int.from_bytes(data[16:20])  # Where a PNG states its width.
    sheets = round(pixels / (COLUMN_INCHES * DOTS_AN_INCH))
    return "data:image/png;base64," + base64.b64encode(data).decode(), sheets


def _index(overview: _Overview) -> str:
    """It links only to pages and their figures, so that those can be committed by themselves."""
    stem, papers = overview.stem, overview.papers
    lines = [
        "# hpfit results",
        "",
        f"`hpfit report` also writes `{stem}.html`, with all of this on one page, and each table "
        "as CSV and LaTeX.",
    ]
    if overview.advice:
        lines += ["", "## What to use", "", f"![Quality against time]({stem}.png)", ""]
        lines += [markdown_table(overview.advice), "", advice.RULE]
    if papers:
        lines += ["", "## The papers' claims", "", markdown_table(verdict_counts(papers), 1)]
    contents = [["Result", "Config"]]
    for name, file_stem, table, *_ in overview.experiments:
        links = f"[{markdown(table.title)}]({quote(file_stem)}.md)"
        links += f", and [this run's sample]({quote(name)}.md)" * (file_stem != name)
        contents.append([links, markdown(name)])
    lines += ["", "## Tables and figures", "", tabulated(contents, style="pipe")]
    lines += ["", "## Each claim"] * bool(papers)
    for paper, claims in papers.items():
        grid = [["Section", "Claim", "Verdict", "Weakest check"]]
        for each in claims:
            text = f"{each.claim.text} ({each.claim.ours})".removesuffix(" ()")
            verdict = "**differs**" if each.verdict == "differs" else each.wording
            grid.append([each.claim.section, markdown(text), verdict, markdown(each.evidence)])
        lines += ["", f"### {paper}", "", tabulated(grid, style="pipe")]
    lines += ["", "### Rules", "", *(f"- {markdown(rule)}" for rule in RULES)] * bool(papers)
    lines += ["", "## Findings of ours", "", _FINDINGS] * bool(overview.findings)
    for paper, topics in overview.findings.items():
        lines += ["", f"### On {paper}"]
        for topic, facts in topics.items():
            lines += ["", f"{markdown(topic)}:", "", *(f"- {markdown(fact)}" for fact in facts)]
    if overview.cells:
        lines += ["", "## The published figures", "", CELL_RULES]
        lines += ["", markdown_table(overview.cells, 1)]
    lines += ["", "## What was run, and where", "", "\n\n".join(map(markdown, overview.runs))]
    return "\n".join(lines) + "\n"
