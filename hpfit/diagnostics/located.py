"""A centre beside its data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.inputs.sample import Sample
from hpfit.methods import offers_of


@dataclass(frozen=True, eq=False)
class Located:
    sample: Sample
    method: str
    result: Answer

    @cached_property
    def residuals(self) -> Floats:
        """Each row's distance from the centre, in the method's own norm."""
        if (stated := self.result.details.distances) is not None:
            return stated
        norm = offers_of(self.method).norm
        return np.linalg.norm(self.sample.points - self.result.coef, ord=norm, axis=1)
