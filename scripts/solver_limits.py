"""How long SCIP's largest model takes to build, and how closely a search keeps its time limit."""

import time

import numpy as np

import hpfit
from hpfit.optimization.mixed_integer import formulations, scip
from hpfit_cli.collections.generated import Generated

LIMIT = 10


def main() -> None:
    X, y = Generated("bm", 0, 6).load().arguments()
    assert y is not None
    design = np.column_stack([X, np.ones(len(X))])
    for formulation in (formulations.quantile_cb, formulations.quantile_bm):
        began = time.perf_counter()
        scip.build(formulation(design, y, np.zeros(design.shape[1]), len(X) // 2))
        print(
            f"Building {formulation.__name__}, {design.shape}: {time.perf_counter() - began:.1f} s"
        )

    hpfit.fit(np.eye(3), method="mio-cb", solver="scip")  # Compiling is not on the clock.
    for index in (4, 6):
        X, y = Generated("bm", 0, index).load().arguments()
        for method in ("mio-cb", "mio-bm", "mio-lta", "mio-lts"):
            began = time.perf_counter()
            fit = hpfit.fit(X, y, method=method, solver="scip", time_limit=LIMIT)
            print(
                f"{method}, {len(X)} × {X.shape[1] + 1}: {time.perf_counter() - began:.1f} s of "
                f"{LIMIT}; {fit.objective / fit.details['start_objective']:.4f} of its start"
            )


if __name__ == "__main__":
    main()
