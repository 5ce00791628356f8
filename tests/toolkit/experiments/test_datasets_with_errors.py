from pathlib import Path

import pandas as pd

PARTS = """
import numpy as np
import hpfit

def draw(rng):
    x, sizes = rng.standard_normal(300), rng.uniform(0.4, 0.8, 300)
    return {"X": rng.normal(x, sizes)[:, None], "y": rng.normal(x, 0.1), "x_errors": sizes}

def mine(X, y, x_errors):
    return hpfit.fit(X, y, x_errors=x_errors, method="ols")

def slope(fit, data):
    return fit.coef[0]
"""
CONFIG = """
version: 3
data: [{generator: "error_bars:draw", datasets: 1, folds: 2}]
methods:
  - ols
  - {method: ols, label: stated, options: {excess: scatter}}
  - {method: "error_bars:mine", label: mine}
metrics: ["error_bars:slope"]
"""


def test_a_datasets_errors_reach_the_methods_that_ask_for_them(cli):
    Path("error_bars.py").write_text(PARTS)
    Path("study.yaml").write_text(CONFIG)
    cli("run", "study.yaml", "--out", "out")
    slopes = pd.read_csv("out/study.fits.csv").groupby("method")["slope"].mean()
    assert slopes["ols"] < 0.85 < 0.9 < slopes["stated"] < 1.1
    assert abs(slopes["mine"] - slopes["stated"]) < 1e-9
