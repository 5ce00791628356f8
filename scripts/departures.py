"""The figures behind docs/departures.md that no table holds. It takes about a minute."""

import logging

import numpy as np

import hpfit
from hpfit.core.order import kth_smallest
from hpfit_cli.collections.generated import generated

COVERED = 301


def flat_slope_on_ex3() -> None:
    """Bertsimas and Mazumder's Ex-3, on the draws of their Table 1."""
    true, flat, ends_flat = [], [], 0
    sources = generated("bm-2014", 0, 20, size_classes=[3])
    for source in sources:
        X, y = source.load().arguments()
        assert y is not None
        true.append(kth_smallest(np.abs(y - X.sum(axis=1)), COVERED))
        flat.append(kth_smallest(np.abs(y - X[:, 1:].sum(axis=1)), COVERED))
        fit = hpfit.fit(X, y, method="alg2-bm", coverage=COVERED, fit_intercept=False)
        ends_flat += abs(fit.coef[0]) < 0.5
    print(f"Ex-3: mean γ is {np.mean(true):.1f} at the true slopes, and {np.mean(flat):.1f} with")
    print(
        f"the first at 0. Algorithm 2 (LAD) ends nearer 0 than 1 in {ends_flat} of {len(sources)}."
    )


def coarse_step_on_nox() -> None:
    X, y = generated("nox", 0, 1)[0].load().arguments()
    lengths = np.linalg.norm(np.column_stack([X, np.ones(len(X))]), axis=1)
    print(f"NOx: a step moves its row's residual by {np.median(lengths**2) / lengths.max():.0f}.")
    for standardise in (False, True):
        fit = hpfit.fit(
            X, y, method="alg2-bm", coverage=7279, start="chebyshev", standardise=standardise
        )
        share = fit.details["improved_starts"]
        print(
            f"With {standardise=}, it improves {share:.0%} of 100 starts; γ is {fit.objective:.3f}."
        )


def lted_on_a_tight_cluster() -> None:
    """Zioutas and others' strong outliers, at n = 50, p = 3 and ε = 0.4."""
    on_cluster = lower = 0
    parameters: dict[str, list[float]] = {"p": [3], "epsilon": [0.4], "origin": [0]}
    for source in generated("location", 0, 100, parameters=parameters):
        dataset = source.load()
        found = hpfit.locate(dataset.points, method="lted", coverage=25)
        if found.center.mean() > 3.3 / 2:
            clean = hpfit.locate(dataset.points[dataset.inliers], method="lted", coverage=25)
            on_cluster, lower = on_cluster + 1, lower + (found.objective < clean.objective)
    print(f"LTED ends on the cluster in {on_cluster} of 100 draws, {lower} of them with a lower")
    print("objective than it reaches on the inliers alone.")


def main() -> None:
    logging.getLogger("hpfit").setLevel(logging.ERROR)
    flat_slope_on_ex3()
    coarse_step_on_nox()
    lted_on_a_tight_cluster()


if __name__ == "__main__":
    main()
