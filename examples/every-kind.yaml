version: 4
title: One method of each kind
data:
  - generator: "study.shapes:draw"
    label: a remote cluster
    parameters: {rows: 100, predictors: 3}
    grid: {share: [0, 0.1, 0.2, 0.3, 0.4]}
    datasets: 20
methods:
  - auto
  - {method: fast-lts, grid: {coverage: [0.5, 0.75]}, repeats: 2}
  - {estimator: "sklearn.linear_model:HuberRegressor", label: Huber, options: {epsilon: 1.5}}
  - {r: lmrob.R, label: lmrob}
  - {command: [./median_slopes], label: median slopes, options: {pairs: 200}}
metrics:
  - {metric: inlier-error, limit: 2}
  - "study.my_metrics:worst_slope"
baseline: auto
profiles:
  quick: {datasets: 2}
