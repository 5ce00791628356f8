"""Which rows' errors may be correlated, as a caller says it."""

from typing import Any, Literal, NamedTuple, Self

import numpy as np

from hpfit.core.arrays import Indices
from hpfit.errors import InputError
from hpfit.inputs.clusters import cluster_codes
from hpfit.inputs.order import Order, stated_order
from hpfit.inputs.sample import Sample


class Dependence(NamedTuple):
    """With neither part, the data are looked at for a series.

    Attributes:
        clusters: A code for each row, if errors may be correlated among the rows of one code.
        order: That of a series, or False if the rows are none.
    """

    clusters: Indices | None = None
    order: Order | Literal[False] | None = None

    @classmethod
    def of(cls, sample: Sample, clusters: Any, order: Any) -> Self:
        codes = cluster_codes(sample, clusters)
        if order is None or order is False or order is np.False_:
            return cls(codes, None if order is None else False)
        if codes is not None:
            raise InputError("Give clusters or an order, not both. A cluster may be a series.")
        if not sample.regression:
            raise InputError("Only a regression allows for an order. This is a general fit.")
        return cls(None, stated_order(sample, order))
