version: 3
title: True hypotheses that are rejected at 5%
seed: 1  # Seed 0 is for setting constants.
data:
  - generator: "hypotheses:draw"
    label: independent
    grid: {clusters: [false], rare: [0], outliers: [0, 0.1], rows: [30, 200]}
    datasets: 1500
  - generator: "hypotheses:draw"
    label: clustered
    grid: {clusters: [true], rare: [0], outliers: [0, 0.1], rows: [60, 200]}
    datasets: 1500
  - generator: "hypotheses:draw"
    label: rare level
    grid: {clusters: [false], rare: [1, 2], outliers: [0], rows: [40]}
    datasets: 1500
methods:
  - {method: "hypotheses:tested", label: auto, options: {method: auto}}
  - {method: "hypotheses:tested", label: ols, options: {method: ols}}
metrics:
  - {metric: "hypotheses:rejected", label: category (%), options: {hypothesis: category}}
  - {metric: "hypotheses:rejected", label: a = b (%), options: {hypothesis: difference}}
  - {metric: "hypotheses:rejected", label: last level (%), options: {hypothesis: last level}}
