"""The verdicts that some experiments give on their claims."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, get_args

from hpfit_cli.experiments.config.comparing import PlannedClaim
from hpfit_cli.reports.cells.estimates import FEWEST_DATASETS
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, Verdict, together, verdict_of

RULES = (
    "A claim is reproduced if all of its checks hold, and differs if any fails. The weakest check "
    "is shown: the one that fails by most, or else is open, or else holds by least.",
    "A check on random data holds only if its whole 95% interval lies on one side, and it needs "
    f"{FEWEST_DATASETS} datasets. To fail, it must do so by a wider interval, which allows for "
    "the claim's number of checks (Bonferroni). A check on real data compares the figure itself, "
    "and so does a count over a whole collection of the authors' own draws.",
    "Two methods are compared on the datasets that both fitted: by the ratio of their figures, "
    "which for a geometric mean is that of the ratios. A check is open if it favours a method "
    "that failed on over 1% more of the datasets.",
    "A figure matches if it rounds to the published one, or if that lies within its interval. On "
    "other draws than the authors', that is the wider one, and their error is added to ours.",
    "What rests on the papers' time limits is open below the paper profile, unless a shorter "
    "search already settles it. At the overnight profile it holds or fails at our limit, by the "
    "same rule. That is counted apart, since a longer search or another solver may differ.",
    "Which of two programs in different languages was faster is not comparable, whatever our "
    "times are. Times are judged only for their growth, or where one solver runs both models.",
)
ABOUT_FINDINGS = "The papers do not claim these, so they have no verdict and are not counted."
_COUNTED = {False: "failed", None: "open", True: "held"}
_OUTCOMES = {False: "Fails", None: "Open", True: "Holds"}
_LIMITS: dict[float | None, str] = {60: "one minute", 600: "ten minutes"}
Checked = list[tuple[PlannedClaim, list[Check]]]


class Judged(NamedTuple):
    """`checks` has the weakest first."""

    claim: PlannedClaim
    checks: list[Check]

    @property
    def verdict(self) -> Verdict:
        return "not comparable" if self.claim.languages else verdict_of(self.checks)

    @property
    def wording(self) -> str:
        limit = max(check.within or 0 for check in self.checks)
        words = self.verdict.replace("in less time", f"at {_LIMITS.get(limit, f'{limit:g} s')}")
        return words + " at this profile" * (words == "undecided")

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
        first = self.checks[0].text
        first = first.replace("; claimed", "; needed") if self.claim.finding else first
        hope = self.verdict == "undecided" and self.claim.to_settle
        return f"{first}." + f" Checks: {tally}." * (len(self.checks) > 1) + f" {hope}" * bool(hope)


def judged(experiments: Mapping[str, Checked], named: bool = True) -> list[dict[str, list[Judged]]]:
    """The claims and the findings, by paper. If `named`, a check names its experiment."""
    parts: dict[tuple[str, str, str], list[tuple[str, PlannedClaim, list[Check]]]] = {}
    for name, checked in experiments.items():
        for claim, checks in checked:
            # Unless it names its configs, a claim is each experiment's own.
            key = claim.paper, claim.text, "" if claim.config else name
            parts.setdefault(key, []).append((name, claim, checks))
    papers: list[dict[str, list[Judged]]] = [{}, {}]
    for (paper, *_), own in parts.items():
        claim = min((claim for _, claim, _ in own), key=lambda each: each.place)
        found = [_named(name, check) if named else check for name, _, some in own for check in some]
        ran = [name.rpartition("/")[2] for name, *_ in own]
        lacking = [each for each in claim.config if not any(name.endswith(each) for name in ran)]
        found += [] if claim.finding else [Check(f"{each} is {ABSENT}", None) for each in lacking]
        papers[bool(claim.finding)].setdefault(paper, []).append(Judged(claim, together(found)))
    return [{k: sorted(v, key=lambda e: e.claim.place) for k, v in own.items()} for own in papers]


def grid(claims: Iterable[Judged]) -> list[list[str]]:
    lines = []
    for each in claims:
        remarks = ". ".join(filter(None, [each.claim.section, each.claim.note]))
        text = each.claim.text + f" ({remarks})" * bool(remarks)
        lines.append([text, each.wording, each.evidence])
    return [["Claim", "Verdict", "Weakest check"], *lines] if lines else []


def _named(name: str, check: Check) -> Check:
    return check.changed(lambda each: each._replace(text=f"{name}, {each.text}"))


def tally(claims: Iterable[Judged]) -> dict[Verdict, int]:
    counts = Counter(claim.verdict for claim in claims)
    return {verdict: counts[verdict] for verdict in get_args(Verdict)}


def verdict_counts(papers: Mapping[str, Sequence[Judged]]) -> list[list[str]]:
    """A line for each paper, and no total: we chose how many claims each paper has."""
    counts = {paper: tally(claims) for paper, claims in papers.items()}
    words = [v for v in get_args(Verdict) if "time" not in v or any(c[v] for c in counts.values())]
    lines = [[paper, *(str(own[word]) for word in words)] for paper, own in counts.items()]
    return [["Paper", *words], *lines] if lines else []
