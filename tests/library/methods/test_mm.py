"""The MM-estimator against robustbase's lmrob with 5,000 starts, and against its definition."""

import numpy as np
import pytest
from scipy import integrate, stats

import hpfit
from hpfit.core.bisquare import reach_for
from hpfit_cli.collections.catalogue import find_real

# The intercept, then the slopes.
LMROB = {
    "coleman": [30.50232, -1.666147, 0.08425381, 0.6677366, 1.167777, -4.136569],
    "delivery": [4.471751, 1.471789, 0.01076903],
    "hbk": [-0.1896161, 0.08527357, 0.04101315, -0.0537134],
    "heart": [30.3033, -0.1371804, 0.3136048],
    "kootenay": [5.466756, 0.6208918],
    "pension": [103.9083, 9.204198],
    "phosphor": [64.73239, 1.277758, -0.05424677],
    "salinity": [18.39327, 0.7104832, -0.1777043, -0.6273273],
    "wood": [0.3783893, 0.2165124, -0.08076849, -0.5638874, -0.3981653, 0.6046394],
    "aircraft": [6.139603, -3.230593, 1.671342, 0.001921245, -0.0009291767],
    "stackloss": [-41.52462, 0.9388454, 0.5795533, -0.1129219],
    "starsCYG": [-4.969388, 2.253161],
    "telef": [-5.24235, 0.1100957],
    "Animals2": [5.724212, 3.618736],
    "alcohol": [0.2254519, -0.03530251, 0.03669464, -3.864521, 6.233033, -4.09473, 0.4790059],
}


@pytest.mark.parametrize("name", LMROB)
def test_it_agrees_with_lmrob(name):
    X, y = find_real(name).load().arguments()
    fit, (intercept, *slopes) = hpfit.fit(X, y, method="mm"), LMROB[name]
    assert np.abs(fit.predict(X) - intercept - X @ slopes).max() < 0.002 * fit.scale


@pytest.mark.parametrize("efficiency", [0.5, 0.85, 0.95, 0.999])
def test_the_reach_has_the_efficiency_asked_for(efficiency):
    reach = reach_for(efficiency)

    def mean(function):
        return integrate.quad(lambda z: function(z) * stats.norm.pdf(z), -reach, reach)[0]

    def score(z):
        return z * (1 - (z / reach) ** 2) ** 2

    assert mean(lambda z: z * score(z)) ** 2 / mean(lambda z: score(z) ** 2) == pytest.approx(
        efficiency
    )


def test_a_higher_efficiency_comes_nearer_to_least_squares():
    random = np.random.default_rng(0)
    X, y = random.normal(size=(200, 3)), random.normal(size=200)
    least = hpfit.fit(X, y, method="ols").coef
    fits = (hpfit.fit(X, y, method="mm", efficiency=each) for each in (0.7, 0.95, 0.999))
    gaps = [np.linalg.norm(fit.coef - least) for fit in fits]
    assert gaps[0] > gaps[1] > gaps[2]
    with pytest.raises(hpfit.InputError, match="efficiency must be"):
        hpfit.fit(X, y, method="mm", efficiency=95)


def test_its_start_survives_a_factor_of_many_small_levels():
    random = np.random.default_rng(0)
    X = np.column_stack([random.normal(size=150), np.eye(30)[np.arange(150) % 30, 1:]])
    truth = X @ np.append(2, random.normal(0, 10, 29))
    wrong = np.arange(150) < 20
    fit = hpfit.fit(X, truth + random.normal(size=150) + 60 * wrong, method="mm")
    assert fit.outliers[wrong].all()
    assert np.abs(fit.predict(X) - truth).max() < 2.5
