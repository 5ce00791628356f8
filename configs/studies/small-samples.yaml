version: 3
title: Five to eight points on a line
seed: 1  # Seed 0 is for setting constants.
data:
  - generator: "small_samples:line"
    label: one error of 10 deviations
    parameters: {error: 10}
    grid: {rows: [5, 6, 7, 8]}
    datasets: 1000
  - generator: "small_samples:line"
    label: clean, and rounded to a step
    grid: {step: [0, 0.1, 1, 3], rows: [5, 6, 7, 8]}
    datasets: 1000
methods: [auto]
metrics: [{metric: "small_samples:flagged", label: flagged (%)}]
