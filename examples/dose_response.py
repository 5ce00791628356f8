"""A curve with a factor, fitted from a DataFrame that has a gap and two slips of the pen."""

import numpy as np
import pandas as pd

import hpfit

random = np.random.default_rng(0)
trial = pd.DataFrame(
    {"dose": random.uniform(1, 9, 60), "site": ["north", "south", "west"] * 20},
    index=[f"plot {number}" for number in range(1, 61)],
)
trial["growth"] = 2 + 3 * trial.dose - 0.25 * trial.dose**2 + 1.5 * (trial.site == "south")
trial["growth"] += random.normal(0, 0.3, 60)
trial.loc[["plot 7", "plot 40"], "growth"] *= 10
trial.loc["plot 12", "dose"] = np.nan

fit = hpfit.fit_formula("growth ~ dose + I(dose**2) + site", trial)
print(fit.summary())
print(trial[fit.outliers])
print(fit.predict_interval(pd.DataFrame({"dose": [2, 6], "site": ["south", "west"]})))
fit.plot().savefig("dose_response.png")
