"""The reports that a config can name, and what each asks of it.

Besides the engine's own two, each paper's folder declares some in its `reports.yaml`.
"""

from functools import cache
from typing import Literal

from hpfit_cli.experiments.config.functions import located
from hpfit_cli.support.resources import CONFIGS
from hpfit_cli.support.schema import Section, validated
from hpfit_cli.support.yaml_file import YamlFile

COMPARISON, DECLARATIONS = "comparison", "reports.yaml"


class Kind(Section):
    """Attributes:
    report: The function that makes it.
    methods: What its methods find. None if it describes data, and takes no methods.
    keys: Those that it reads, of the config's keys that only some reports read.
    labels: Every dataset must say which rows are inliers.
    facts: What a generator must have recorded of every dataset.
    one_of: It needs a method of one of these names.
    alone: And takes no further method.
    proofs: Every method must search for a proof.
    one_coverage: Every method must have the same coverage.
    sweeps: It fits each method at a range of coverages.
    residuals: It reads each row's residual.
    draws: It may have a picture.
    quality: The measure that tells how good a fit is, if one does.
    profiles: The report page shows performance profiles of that.
    counts_proofs: Its tables say how searches ended, so no note counts those that were stopped.
    averages_repeats: If not, it shows the first seed, and the range over them all.
    """

    report: str
    methods: Literal["hyperplanes", "centres"] | None = "hyperplanes"
    keys: tuple[str, ...] = ()
    labels: bool = True
    facts: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()
    alone: bool = False
    proofs: bool = False
    one_coverage: bool = False
    sweeps: bool = False
    residuals: bool = False
    draws: bool = False
    quality: str | None = None
    profiles: bool = False
    counts_proofs: bool = False
    averages_repeats: bool = False


_TABLES = "@./hpfit_cli.reports.comparison.tables"


@cache
def named_kinds() -> dict[str, Kind]:
    kinds = {
        COMPARISON: Kind(
            report=f"{_TABLES}:comparison",
            keys=("baseline", "limit"),
            labels=False,
            draws=True,
            averages_repeats=True,
        ),
        "robustness": Kind(
            report=f"{_TABLES}:robustness",
            quality="inlier-error",
            profiles=True,
            averages_repeats=True,
        ),
    }
    for file in map(YamlFile, sorted(CONFIGS.glob(f"*/{DECLARATIONS}"))):
        for name, keys in file.document.items():
            report = located(keys["report"], file.path.parent, CONFIGS)
            kinds[name] = validated(Kind, keys | {"report": report}, file.place)
    return kinds


def kind_of(report: str) -> Kind:
    """A user's function takes whatever a comparison does."""
    kinds = named_kinds()
    return kinds.get(report) or kinds[COMPARISON].model_copy(update={"report": report})
