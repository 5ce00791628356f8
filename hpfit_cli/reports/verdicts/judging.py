"""The verdicts that a store's experiments give on the papers' claims and figures."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple, get_args

from hpfit_cli.reports.verdicts.cells import Agreement, agreements
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, Verdict, weakest_first
from hpfit_cli.reports.verdicts.claims import PAPERS
from hpfit_cli.reports.verdicts.evidence import Built, Claim, Evidence

_COUNTED = {False: "failed", None: "open", True: "held"}
_OUTCOMES = {False: "Fails", None: "Open", True: "Holds"}


class Judged(NamedTuple):
    """`checks` has the weakest first."""

    claim: Claim
    verdict: Verdict
    checks: list[Check]

    @property
    def wording(self) -> str:
        return "undecided at this profile" if self.verdict == "undecided" else self.verdict

    @property
    def labelled_checks(self) -> list[tuple[str, str]]:
        if self.claim.languages:
            return [("Ours", check.figure) for check in self.checks]
        return [(_OUTCOMES[check.holds], check.text) for check in self.checks]

    @property
    def evidence(self) -> str:
        if self.claim.languages:
            ran = [check for check in self.checks if ABSENT not in check.text] or self.checks
            return f"The paper times {self.claim.languages}. Ours, as context: {ran[0].figure}."
        counts = Counter(check.holds for check in self.checks)
        tally = ", ".join(f"{counts[key]} {word}" for key, word in _COUNTED.items() if counts[key])
        return f"{self.checks[0].text}." + f" Checks: {tally}." * (len(self.checks) > 1)


class _Watched(dict[str, Built]):
    """Has no experiment, and notes those that are asked for."""

    def __init__(self) -> None:
        self.asked: set[str] = set()

    def __contains__(self, name: object) -> bool:
        self.asked.add(str(name))
        return False


def experiments_behind(claim: Claim) -> set[str]:
    claim.checks(Evidence(watched := _Watched()))
    return watched.asked


def judged_claims(built: Mapping[str, Built]) -> dict[str, list[Judged]]:
    """By paper. A claim is left out if none of its experiments was run."""
    papers: dict[str, list[Judged]] = {}
    for name, paper in PAPERS.items():
        for claim in paper.claims:
            if any(each in built for each in experiments_behind(claim)):
                checks = weakest_first(claim.checks(Evidence(built)))
                papers.setdefault(name, []).append(Judged(claim, claim.verdict(checks), checks))
    return papers


def findings(built: Mapping[str, Built]) -> dict[str, dict[str, list[str]]]:
    """By paper and topic, the facts that these experiments give."""
    evidence = Evidence(built)
    found = {
        name: {each.topic: facts for each in paper.findings if (facts := each.facts(evidence))}
        for name, paper in PAPERS.items()
    }
    return {name: topics for name, topics in found.items() if topics}


def tally(claims: Sequence[Judged]) -> dict[Verdict, int]:
    counts = Counter(claim.verdict for claim in claims)
    return {verdict: counts[verdict] for verdict in get_args(Verdict)}


def verdict_counts(papers: Mapping[str, Sequence[Judged]]) -> list[list[str]]:
    """A line for each paper, and no total: we chose how many claims each paper has."""
    lines = [[paper, *map(str, tally(claims).values())] for paper, claims in papers.items()]
    return [["Paper", *get_args(Verdict)], *lines] if lines else []


def published_cells(built: Mapping[str, Built]) -> list[list[str]]:
    """A grid with a line for each experiment that has published figures, and one for all."""
    counts = {name: by_kind for name, each in built.items() if (by_kind := agreements(*each))}
    if not counts:
        return []
    counts = {"All": sum(counts.values(), Counter[Agreement]()), **counts}
    kinds = get_args(Agreement)
    lines = [[name, *(f"{tallies[kind]:,}" for kind in kinds)] for name, tallies in counts.items()]
    return [["Config", *kinds], *lines]
