version: 4
title: Breakdown under a remote cluster
data:
  - generator: "study.shapes:draw"      # your own function
    label: a remote cluster
    parameters: {rows: 100, predictors: 3}
    grid: {share: [0, 0.1, 0.2, 0.3, 0.4, 0.45]}
    datasets: 100
methods: [auto, fast-lts, mm, {estimator: "sklearn.linear_model:HuberRegressor"}]
metrics: [{metric: inlier-error, limit: 2}]
