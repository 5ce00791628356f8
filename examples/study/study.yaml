version: 4
title: How many outliers can each method bear?
data:
  - generator: "shapes:draw"        # the function draw, in shapes.py
    label: a remote cluster
    parameters: {rows: 100, predictors: 3}
    grid: {share: [0, 0.1, 0.2, 0.3, 0.4, 0.45]}
    datasets: 30                    # at each share
methods:
  - auto
  - fast-lts
  - lad
  - {method: "my_method:fit", label: mine, options: {keep: 0.7}}
metrics:
  - {metric: inlier-error, limit: 2}    # a fit beyond the limit has broken down
  - "my_metrics:worst_slope"
  - seconds
baseline: auto
