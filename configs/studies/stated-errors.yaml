version: 3
title: auto with errors stated in every coordinate
seed: 1  # Seed 0 is for setting constants.
data:
  - generator: "stated_errors:draw"
    label: stated errors
    grid:
      correlated: [false, true]
      faults: [none, "none, skewed X", vertical, leverage]
      scatter: [0, 0.5]
      predictors: [1, 5]
      rows: [30, 100, 500]
    datasets: 600
methods: [{method: auto, options: {excess: scatter}}]
metrics:
  - {metric: "stated_errors:squared_error", label: squared error × 1000}
  - {metric: "stated_errors:classical_squared_error", label: classical on the clean rows}
  - {metric: "stated_errors:covered", label: slopes covered (%), best: high}
  - {metric: "stated_errors:scatter_covered", label: scatter covered (%), best: high}
  - {metric: "stated_errors:mean_slope", label: mean slope}
