"""Values from R 4.2.2, with an intercept and h = ⌊(m + p + 1) / 2⌋.

LAD is quantreg's optimum. The others bound the optimum from above: robustbase's raw ltsReg and
lmrob.S with 5,000 starts, and MASS::lqs with all or 200,000 subsets.
"""

import math

import numpy as np
import pytest

import hpfit
from hpfit_cli.collections.catalogue import find_real

# name: (LAD, LTS, LQS, S)
R_VALUES = {
    "coleman": (19.79131722, 0.6662200314, 0.3189561518, 1.133835454),
    "delivery": (53.06537879, 4.719417917, 0.8858391003, 2.023408987),
    "hbk": (86.74286953, 2.947302396, 0.423331693, 0.7891732039),
    "heart": (27.32860602, 2.929317873, 0.9305921053, 2.590059507),
    "kootenay": (44.61702128, 3.37188193, 0.8333333333, 1.789500533),
    "pension": (10010.47858, 105601.289, 157.7421247, 352.9332034),
    "phosphor": (205.4786164, 138.0773707, 4.781289056, 12.71875072),
    "salinity": (24.41616299, 0.6980104021, 0.3156972002, 0.9999916283),
    "wood": (0.3007606318, 0.0001167912423, 0.004370863908, 0.0135170158),
    "aircraft": (119.7179379, 36.03357315, 2.285675337, 5.893161799),
    "stackloss": (42.08115942, 2.932391246, 0.75, 1.912354456),
    "starsCYG": (21.94522727, 0.8368928504, 0.2620588235, 0.4714579032),
    "telef": (84.4, 0.03431334424, 0.086, 0.2128950027),
    "Animals2": (17234.9422, 454.7734671, 6.899603175, 15.97446618),
    "alcohol": (12.17248219, 0.06652222034, 0.0933515195, 0.2066214231),
}
every_set = pytest.mark.parametrize("name", R_VALUES)


def data(name):
    return find_real(name).load().arguments()


@every_set
def test_lad_reaches_the_optimum(name):
    fit = hpfit.fit(*data(name), method="lad")
    assert fit.objective == pytest.approx(R_VALUES[name][0], rel=1e-7)
    assert fit.status == "optimal"


@every_set
@pytest.mark.parametrize(("method", "position"), [("fast-lts", 1), ("fast-s", 3)])
def test_raw_objectives_are_within_one_percent(name, method, position):
    objectives = [hpfit.fit(*data(name), method=method, seed=seed).objective for seed in range(5)]
    assert objectives == pytest.approx([R_VALUES[name][position]] * 5, rel=0.01)


@pytest.mark.parametrize("name", [name for name in R_VALUES if name not in ("hbk", "alcohol")])
def test_lqs_over_all_subsets_equals_r(name):
    X, y = data(name)
    subsets = math.comb(len(X), X.shape[1] + 1)
    fit = hpfit.fit(X, y, method="lqs-sampled", n_starts=subsets)
    assert fit.objective == pytest.approx(R_VALUES[name][2], rel=1e-8)


@pytest.mark.parametrize("method", ["fast-lts", "fast-s"])
@pytest.mark.parametrize("name", ["hbk", "wood", "starsCYG"])
def test_known_outliers_are_flagged(name, method):
    flagged = set(np.flatnonzero(hpfit.fit(*data(name), method=method).outliers) + 1)
    known = set(find_real(name).outliers)
    assert known <= flagged
    assert len(flagged - known) <= 2
