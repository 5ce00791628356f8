"""Stated errors against the plain fit and ODRPACK, and the growth of `passing-bablok`."""

import logging
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from timeit import repeat
from typing import Any

import numpy as np

import hpfit
from hpfit.core.arrays import Floats


def run_errors() -> None:
    logging.getLogger("hpfit").setLevel(logging.ERROR)
    for width in (1, 5):
        X, y, errors = _measured(0, 10**6, width)
        y[: len(y) // 10] += 20
        for method in ("auto", "ols"):
            plain = _seconds(partial(hpfit.fit, X, y, method=method))
            stated = _seconds(partial(hpfit.fit, X, y, method=method, **errors))
            print(f"{method}, 1,000,000 × {width}: {stated:.2f} s, {stated / plain:.1f}× plain")
    for rows in (10**4, 10**5, 10**6):
        X, y, _ = _measured(0, rows, 1)
        line = partial(hpfit.fit, X, y, method="passing-bablok")
        print(f"passing-bablok, {rows:,} rows: {_seconds(line):.2f} s")
    if find_spec("odrpack"):
        worst = np.max([_against_odrpack(seed) for seed in range(200)], axis=0)
        print(f"ODRPACK, worst of 200: estimates {worst[0]:.1g} errors off; errors {worst[1]:.1g}")


def _measured(seed: int, rows: int, width: int) -> tuple[Floats, Floats, dict[str, Any]]:
    rng = np.random.default_rng(seed)
    sx, sy = rng.uniform(0.03, 0.3, (rows, width)), rng.uniform(0.1, 1, rows)
    X = rng.standard_normal((rows, width))
    y = X.sum(axis=1) + sy * rng.standard_normal(rows)
    return X + sx * rng.standard_normal(X.shape), y, {"x_errors": sx, "y_errors": sy}


def _seconds(work: Callable[[], object]) -> float:
    return min(repeat(work, number=1, repeat=3))


def _against_odrpack(seed: int) -> tuple[float, float]:
    """The largest gap between estimates, in standard errors, and between those, as a share."""
    from odrpack import odr_fit

    X, y, errors = _measured(seed, 20 + seed, 1 + seed % 5)
    ours = hpfit.fit(X, y, **errors, method="ols", excess="factor").intervals()
    theirs = odr_fit(
        lambda x, terms: terms[0] + terms[1:] @ np.atleast_2d(x),
        X.T.squeeze(),
        y,
        np.ones(X.shape[1] + 1),
        weight_x=errors["x_errors"].T.squeeze() ** -2,
        weight_y=errors["y_errors"] ** -2,
        diff_scheme="central",
        sstol=1e-14,
    )
    gaps = np.abs(ours["estimate"] - theirs.beta) / theirs.sd_beta
    return gaps.max(), np.abs(ours["standard_error"] / theirs.sd_beta - 1).max()
