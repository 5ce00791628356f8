"""The verdicts that a store's experiments give on the papers' claims and figures."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, get_args

from hpfit_cli.reports.verdicts.cells import Agreement, agreements
from hpfit_cli.reports.verdicts.checks import Check, Verdict, verdict_of, weakest_first
from hpfit_cli.reports.verdicts.claims import CLAIMS
from hpfit_cli.reports.verdicts.evidence import Built, Claim, Evidence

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


class _Watched(Mapping[str, Built]):
    """Notes whether any experiment that was asked for is there."""

    def __init__(self, built: Mapping[str, Built]) -> None:
        self._built, self.was_read = built, False

    def __getitem__(self, name: str) -> Built:
        found = self._built[name]
        self.was_read = True
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(self._built)

    def __len__(self) -> int:
        return len(self._built)


def judged_claims(built: Mapping[str, Built]) -> dict[str, list[Judged]]:
    """By paper. A claim is left out if none of its experiments was run."""
    papers: dict[str, list[Judged]] = {}
    for paper, claims in CLAIMS.items():
        for claim in claims:
            checks = weakest_first(claim.checks(Evidence(watched := _Watched(built))))
            if watched.was_read:
                papers.setdefault(paper, []).append(Judged(claim, verdict_of(checks), checks))
    return papers


def tally(claims: Sequence[Judged]) -> dict[Verdict, int]:
    counts = Counter(claim.verdict for claim in claims)
    return {verdict: counts[verdict] for verdict in get_args(Verdict)}


def published_cells(built: Mapping[str, Built]) -> list[list[str]]:
    """A grid with a line for each experiment that has published figures, and one for all."""
    counts = {name: by_kind for name, each in built.items() if (by_kind := agreements(*each))}
    if not counts:
        return []
    counts = {"All": sum(counts.values(), Counter[Agreement]()), **counts}
    kinds = get_args(Agreement)
    lines = [[name, *(f"{tallies[kind]:,}" for kind in kinds)] for name, tallies in counts.items()]
    return [["Config", *kinds], *lines]
