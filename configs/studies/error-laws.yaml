version: 3
title: The slopes' squared error under other laws of errors
seed: 1  # Seed 0 is for setting constants.
data:
  - generator: "error_laws:draw"
    label: three predictors
    grid:
      law: [normal, t3, Laplace, lognormal, Cauchy, spread exp(x/2), spread 0.2 + abs(x)]
      rows: [30, 200]
    datasets: 1000
methods: [auto, ols, {r: lmrob.R, label: lmrob}]
metrics: ["error_laws:squared_error"]
baseline: lmrob
