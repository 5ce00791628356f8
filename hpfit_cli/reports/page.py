"""The report on a whole store: one HTML page, a Markdown index, and every fit as CSV."""

import base64
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, get_args
from urllib.parse import quote

import jinja2

from hpfit.core.wording import counted, listed
from hpfit_cli.reports.figures import performance_profiles
from hpfit_cli.reports.tables.fit_rows import fit_rows, rows_as_csv
from hpfit_cli.reports.tables.notes import OUTCOMES, machine_note
from hpfit_cli.reports.tables.table import Table
from hpfit_cli.reports.verdicts.cells import CELL_RULES, Agreement, agreements
from hpfit_cli.reports.verdicts.checks import (
    RULES,
    Check,
    Claim,
    Verdict,
    verdict_of,
    weakest_first,
)
from hpfit_cli.reports.verdicts.claims import CLAIMS
from hpfit_cli.reports.verdicts.evidence import Built, Evidence
from hpfit_cli.support.escaping import markdown, markdown_table
from hpfit_cli.support.files import write_text

# The folder, within a store's, where the runs at the paper profile go by default.
FULLER = "paper"
_CHECKS = {True: "Holds", False: "Fails", None: "Open"}
_COUNTED = {False: "failed", None: "open", True: "held"}


class Judged(NamedTuple):
    """`checks` has the weakest first."""

    claim: Claim
    verdict: Verdict
    checks: list[Check]

    @property
    def wording(self) -> str:
        return "undecided at this profile" if self.verdict == "undecided" else self.verdict

    @property
    def evidence(self) -> str:
        counts = Counter(check.holds for check in self.checks)
        tally = ", ".join(f"{counts[key]} {word}" for key, word in _COUNTED.items() if counts[key])
        return f"{self.checks[0].text}." + f" Checks: {tally}." * (len(self.checks) > 1)


class _Experiment(NamedTuple):
    """`stem` is the path of its files, from the report's folder."""

    name: str
    stem: str
    table: Table
    picture: Path | None
    profiles: Path | None


def judged_claims(built: Mapping[str, Built]) -> dict[str, list[Judged]]:
    def judged(claim: Claim) -> Judged:
        checks = weakest_first(claim.checks(Evidence(built)))
        return Judged(claim, verdict_of(checks), checks)

    return {paper: [judged(claim) for claim in claims] for paper, claims in CLAIMS.items()}


def published_cells(built: Mapping[str, Built]) -> list[list[str]]:
    """A grid with a line for each experiment that has published figures, and one for all."""
    counts = {name: own for name in sorted(built, key=_order) if (own := agreements(*built[name]))}
    counts = {"All": sum(counts.values(), Counter[Agreement]()), **counts}
    kinds = get_args(Agreement)
    lines = [[name, *(f"{own[kind]:,}" for kind in kinds)] for name, own in counts.items()]
    return [["Config", *kinds], *lines]


def _order(name: str) -> tuple[bool, bool, str]:
    """The main paper's tables come first, then its figures, then the folders."""
    return "/" in name, not name.startswith("table"), name


def write_overview(
    folder: Path, own: Mapping[str, Built], fuller: Mapping[str, Built]
) -> list[Path]:
    """The `fuller` runs take the place of the store's `own`. Their files must have been written."""
    built, experiments = {**own, **fuller}, []
    for name in sorted(built, key=_order):
        results, table = built[name]
        stem = f"{FULLER}/{name}" if name in fuller else name
        profiles = folder / f"{stem}.profiles.png"
        drawn = performance_profiles.draw(results, profiles)
        picture = folder / f"{stem}.png" if table.picture else None
        experiments.append(_Experiment(name, stem, table, picture, profiles if drawn else None))
    papers, summary, cells = judged_claims(built), _summary(own), published_cells(built)
    if fuller:
        summary.append(
            f"The tables and verdicts for {listed(sorted(fuller))} come instead from the rows kept "
            f"in {FULLER}/, and not from this run. Those are: {' '.join(_summary(fuller))}"
        )
    counts = Counter(claim.verdict for claims in papers.values() for claim in claims)
    tally = f"Verdicts on {counts.total()} claims: " + ", ".join(
        f"{verdict} {counts[verdict]}" for verdict in get_args(Verdict)
    )
    tally += "."
    stem = "report"
    while stem in built:  # An experiment of that name has those files.
        stem += "-all"
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    page = pages.get_template("report.html.j2").render(
        summary=summary,
        tally=tally,
        papers=papers,
        rules=RULES,
        cells=cells,
        cell_rules=CELL_RULES,
        outcomes=_CHECKS,
        experiments=experiments,
        embedded=_embedded,
        caption=performance_profiles.CAPTION,
    )
    texts = {"html": page, "md": _index(stem, summary, tally, papers, cells, experiments)}
    rows = [
        {"experiment": e.name} | row for e in experiments for row in fit_rows(built[e.name].results)
    ]
    if rows:
        texts["fits.csv"] = rows_as_csv(rows)
    paths = [folder / f"{stem}.{suffix}" for suffix in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        write_text(path, text)
    return paths


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _summary(built: Mapping[str, Built]) -> list[str]:
    trials = {t.fit.key: t for each in built.values() for *_, t in each.results.trials()}.values()
    profiles = sorted({each.table.profile for each in built.values()})
    hours = sum(trial.fit.seconds or 0 for trial in trials) / 3600
    lines = [
        f"{counted(len(built), 'experiment')} at the {listed(profiles)} profile, with "
        f"{counted(len(trials), 'fit')} that took {hours:.2g} core-hours."
    ]
    ends = Counter(trial.fit.outcome for trial in trials)
    if missing := [f"{ends[key]:,} {wording}" for key, wording in OUTCOMES.items() if ends[key]]:
        lines[0] += f" Of those, {listed(missing)}; the notes under each table give the reasons."
    solvers = sorted({solver for trial in trials if (solver := trial.search.get("solver"))})
    machines = dict.fromkeys(machine_note(trial.fit.environment) for trial in trials)
    return [*lines, " ".join([*machines, *[f"Solver: {listed(solvers)}."] * bool(solvers)])]


def _index(
    stem: str,
    summary: list[str],
    tally: str,
    papers: dict[str, list[Judged]],
    cells: list[list[str]],
    experiments: list[_Experiment],
) -> str:
    lines = ["# hpfit results", "", *(markdown(line) + "\n" for line in summary)]
    lines += [
        f"[{stem}.html]({stem}.html) has all of this on one page, with each claim's checks.",
        "",
    ]
    lines += ["## The papers' claims", "", tally]
    for paper, claims in papers.items():
        grid = [["Section", "Claim", "Verdict", "Weakest check"]]
        for each in claims:
            text = f"{each.claim.text} ({each.claim.ours})".removesuffix(" ()")
            grid.append([each.claim.section, text, each.wording, each.evidence])
        table_lines = markdown_table(grid, right_from=len(grid[0]))
        lines += [
            "",
            f"### {paper}",
            "",
            *(n.replace("| differs |", "| **differs** |") for n in table_lines),
        ]
    lines += ["", "### Rules", "", *(f"- {markdown(rule)}" for rule in RULES)]
    lines += ["", "## The published figures", "", CELL_RULES, "", *markdown_table(cells, 1)]
    lines += ["", "## Tables and figures", "", "| Result | Config | Also |", "|---|---|---|"]
    for name, own_stem, table, _, profiles in experiments:
        files = {"CSV": "csv", "LaTeX": "tex"} | ({"profiles": "profiles.png"} if profiles else {})
        also = ", ".join(f"[{kind}]({quote(own_stem)}.{suffix})" for kind, suffix in files.items())
        also += f", [this run's sample]({quote(name)}.md)" * (own_stem != name)
        lines.append(
            f"| [{markdown(table.title)}]({quote(own_stem)}.md) | {markdown(name)} | {also} |"
        )
    return "\n".join(lines) + "\n"
