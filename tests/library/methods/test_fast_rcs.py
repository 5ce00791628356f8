import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpfit
from hpfit.methods.fast_rcs.kernels.starts import most_congruent
from hpfit.methods.fast_rcs.method import required_starts
from hpfit_cli.collections.downloads import DOWNLOADS
from hpfit_cli.collections.generated import generated
from hpfit_cli.metrics.papers import misclassified

HARD = {"p": [8], "epsilon": [0.3], "dx": [8], "nu": [5]}


def hard_sets(name, count):
    return [source.load() for source in generated(name, 0, count, parameters=HARD)]


@pytest.mark.parametrize("name", ["shift", "point-mass"])
def test_it_finds_a_cluster_that_lts_fits_through(score, name):
    def median_rate(method):
        fits = [(data, hpfit.fit(*data.arguments(), method=method)) for data in hard_sets(name, 21)]
        return np.median([score(misclassified, data, fit) for data, fit in fits])

    assert median_rate("fast-rcs") == 0
    assert median_rate("fast-lts") > 0.5


def test_the_thread_count_changes_nothing(monkeypatch):
    fits = []
    for threads in (1, 2, 5):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        fit = hpfit.fit(*hard_sets("shift", 1)[0].arguments(), method="fast-rcs")
        fits.append((fit.objective, fit.coef.tolist(), fit.details["starts"]))
    assert fits[0] == fits[1] == fits[2]
    assert fits[0][2] == 455


@st.composite
def tables(draw):
    """Predictors, ones and a response with outliers. A dummy makes many draws singular."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    rows, predictors = draw(st.integers(30, 120)), draw(st.integers(1, 7))
    X = random.normal(size=(rows, predictors))
    if draw(st.booleans()):
        X[:, 0] = np.arange(rows) % 2
    y = X.sum(axis=1) + random.normal(size=rows) + 8 * (random.random(rows) < 0.2)
    return np.column_stack([X, np.ones(rows), y])


def search(table, seeds, bound=np.inf):
    count = (len(table) + table.shape[1] + 1) // 2
    return most_congruent(table, np.ascontiguousarray(table.T), count, bound, np.array(seeds))


@given(tables())
def test_the_index_is_that_of_hyperplanes_through_rows_of_the_subset(table):
    index, subset, vectors = search(table, [1, 2, 3])
    squares = np.square(vectors @ table.T)
    nearest = np.sort(squares)[:, : len(subset)].mean(axis=1)
    assert index == pytest.approx(np.log(squares[:, subset].mean(axis=1) / nearest).mean())
    assert len(vectors) == 25
    assert (vectors[:, -1] == -1).all()
    rank = np.linalg.matrix_rank(table[subset, :-1])
    assert ((squares[:, subset] < 1e-16).sum(axis=1) >= rank).all()


@given(tables())
def test_abandoning_starts_never_loses_the_best(table):
    alone = [search(table, [seed])[0] for seed in range(12)]
    assert search(table, range(12))[0] == min(alone)
    assert [search(table, [seed], index)[0] for seed, index in enumerate(alone)] == alone


def test_reweighting_and_outlyingness():
    X, y = hard_sets("shift", 1)[0].arguments()
    fit = hpfit.fit(X, y, method="fast-rcs")
    design, subset = np.column_stack([X, np.ones(200)]), fit.details["subset"]
    raw = np.abs(y - design @ np.linalg.lstsq(design[subset], y[subset])[0])
    np.testing.assert_allclose(fit.details["outlyingness"], raw / (np.median(raw) / 0.6745))
    assert fit.outliers.tolist() == (fit.details["outlyingness"] > 2.5).tolist()
    expected = np.linalg.lstsq(design[~fit.outliers], y[~fit.outliers])[0]
    np.testing.assert_allclose([*fit.coef, fit.intercept], expected)


@pytest.mark.parametrize(
    ("alpha", "count", "starts"), [(0.5, 105, 455), (0.75, 152, 32), (1, 200, 1)]
)
def test_alpha_sets_the_subset_and_the_starts(alpha, count, starts):
    fit = hpfit.fit(*hard_sets("shift", 1)[0].arguments(), method="fast-rcs", alpha=alpha)
    assert (fit.details["subset"].sum(), fit.details["starts"]) == (count, starts)


def test_an_exact_fit_is_detected():
    random = np.random.default_rng(0)
    X = random.normal(size=(60, 3))
    y = 0.3 + X @ [0.1, -2, 7]
    y[:25] += random.normal(0, 0.01, 25)
    fit = hpfit.fit(X, y, method="fast-rcs")
    assert (fit.details["exact_fit"], fit.objective) == (True, 0)
    assert np.flatnonzero(fit.outliers).tolist() == list(range(25))
    np.testing.assert_allclose(fit.coef, [0.1, -2, 7])


def test_an_impractical_number_of_starts(caplog):
    points = np.random.default_rng(0).normal(size=(200, 40))
    X, y = points[:, :-1], points[:, -1]
    assert required_starts(40, 0.5) == pytest.approx(5.74e9, rel=1e-3)
    with pytest.raises(hpfit.InputError, match=r"5\.74e\+09 starts.*n_starts.*time_limit"):
        hpfit.fit(X, y, method="fast-rcs")
    assert hpfit.fit(X, y, method="fast-rcs", n_starts=5).details["starts"] == 5
    assert hpfit.fit(X, y, method="fast-rcs", time_limit=0.1).status == "time_limit"
    assert "impractical" in caplog.text


@pytest.fixture
def downloaded(real_cache, monkeypatch):
    def load(name):
        monkeypatch.setenv("HPFIT_CACHE", str(real_cache))
        if not DOWNLOADS[name].is_cached():
            pytest.skip("Needs `hpfit datasets --download`.")
        return DOWNLOADS[name].load().arguments()

    return load


@pytest.mark.parametrize("seed", range(3))
def test_slump(downloaded, seed):
    fit = hpfit.fit(*downloaded("slump"), method="fast-rcs", seed=seed)
    assert (np.flatnonzero(fit.outliers) + 1).tolist() == list(range(36, 60))


def test_lemons(downloaded):
    fit = hpfit.fit(*downloaded("lemons"), method="fast-rcs", n_starts=3000)
    assert (~fit.outliers).sum() == pytest.approx(262, abs=2)


def test_the_cutoff_sets_which_rows_are_refitted():
    random = np.random.default_rng(0)
    X, y = random.standard_normal((80, 2)), random.standard_normal(80)
    usual, narrow = (hpfit.fit(X, y, method="fast-rcs", cutoff=each) for each in (None, 1.1374))
    assert (narrow.outliers == (usual.details["outlyingness"] > 1.1374)).all()
    assert narrow.outliers.sum() > usual.outliers.sum()
    assert narrow.coef == pytest.approx(
        hpfit.fit(X[~narrow.outliers], y[~narrow.outliers], method="ols").coef
    )
