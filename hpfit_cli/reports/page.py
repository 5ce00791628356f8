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
from hpfit_cli.reports.verdicts.claims import CLAIMS
from hpfit_cli.reports.verdicts.evidence import RULES, Built, Check, Evidence, Verdict, verdict_of
from hpfit_cli.support.escaping import markdown
from hpfit_cli.support.files import write_text

_CHECKS = {True: "Holds", False: "Fails", None: "Open"}


class Judged(NamedTuple):
    text: str
    verdict: Verdict
    checks: list[Check]
    cause: str

    @property
    def wording(self) -> str:
        return "undecided at this profile" if self.verdict == "undecided" else self.verdict


class _Experiment(NamedTuple):
    name: str
    table: Table
    picture: Path | None
    profiles: Path | None


def judged_claims(built: Mapping[str, Built]) -> dict[str, list[Judged]]:
    evidence, papers = Evidence(built), {}
    for paper, claims in CLAIMS.items():
        judged = []
        for claim in claims:
            verdict = verdict_of(checks := claim.checks(evidence))
            judged.append(Judged(claim.text, verdict, checks, claim.cause * (verdict == "differs")))
        papers[paper] = judged
    return papers


def write_overview(folder: Path, built: Mapping[str, Built]) -> list[Path]:
    """Each experiment's own files must have been written."""
    experiments = []
    # The main paper's tables come first, then its figures, then the folders.
    for name in sorted(built, key=lambda own: ("/" in own, not own.startswith("table"), own)):
        results, table = built[name]
        profiles = folder / f"{name}.profiles.png"
        drawn = performance_profiles.draw(results, profiles)
        picture = folder / f"{name}.png" if table.picture else None
        experiments.append(_Experiment(name, table, picture, profiles if drawn else None))
    papers, summary = judged_claims(built), _summary(built)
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
        outcomes=_CHECKS,
        experiments=experiments,
        embedded=_embedded,
        caption=performance_profiles.CAPTION,
    )
    texts = {"html": page, "md": _index(stem, summary, tally, papers, experiments)}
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
    experiments: list[_Experiment],
) -> str:
    lines = ["# hpfit results", "", *(markdown(line) + "\n" for line in summary)]
    lines += [
        f"[{stem}.html]({stem}.html) has all of this on one page, with each claim's checks.",
        "",
    ]
    lines += ["## The papers' claims", "", tally]
    for paper, claims in papers.items():
        lines += ["", f"### {paper}", "", "| Claim | Verdict | Evidence |", "|---|---|---|"]
        for claim in claims:
            # The check that decides the verdict, or the first of those that hold.
            wanted = {"differs": False, "undecided": None, "reproduced": True}[claim.verdict]
            shown = [check.text for check in claim.checks if check.holds is wanted]
            more = f" (one of {len(shown)} such checks)" * (len(shown) > 1)
            evidence = markdown(f"{shown[0]}{more}. {claim.cause}".strip())
            verdict = f"**{claim.wording}**" if claim.verdict == "differs" else claim.wording
            lines.append(f"| {markdown(claim.text)} | {verdict} | {evidence} |")
    lines += ["", "### Rules", "", *(f"- {rule}" for rule in RULES)]
    lines += ["", "## Tables and figures", "", "| Result | Config | Also |", "|---|---|---|"]
    for name, table, _, profiles in experiments:
        files = {"CSV": "csv", "LaTeX": "tex"} | ({"profiles": "profiles.png"} if profiles else {})
        also = ", ".join(f"[{kind}]({quote(name)}.{suffix})" for kind, suffix in files.items())
        lines.append(f"| [{markdown(table.title)}]({quote(name)}.md) | {markdown(name)} | {also} |")
    return "\n".join(lines) + "\n"
