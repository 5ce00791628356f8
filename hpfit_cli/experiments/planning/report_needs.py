"""What a kind of report asks of a config. Each kind declares its own, under `reports/`."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Needs:
    """Attributes:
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
    """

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
