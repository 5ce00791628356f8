"""A centre beside its data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.details import Details
from hpfit.inputs.sample import Sample
from hpfit.methods import offers_of
from hpfit.result import Location


@dataclass(frozen=True, eq=False)
class Located:
    sample: Sample
    method: str
    result: Location

    @cached_property
    def residuals(self) -> Floats:
        """Each row's distance from the centre, in the method's own norm."""
        if (stated := Details.of(self.result.details).distances) is not None:
            return stated
        norm = offers_of(self.method).norm
        return np.linalg.norm(self.sample.points - self.result.center, ord=norm, axis=1)
