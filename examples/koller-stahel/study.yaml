version: 3
title: "Koller and Stahel (2011): Wald tests in small samples"
data:
  - generator: "design:draw"
    grid: {rows: [25, 50, 100], ratio: [0.05, 0.1, 0.2, 0.333, 0.5], law: [normal, t3]}
    datasets: 1000
    options: {fit_intercept: false}
methods:
  - {r: models.R, label: OLS, options: {robust: false}}
  - {r: models.R, label: MM}
  - {r: models.R, label: SMDM, options: {setting: KS2011}}
  - mm
  - auto
baseline: OLS
metrics:
  - {metric: "scores:loss", label: loss}
  - {metric: "scores:log_scale", label: log_scale}
  - {metric: "scores:rejects", label: level}
  - {metric: "scores:t_value", label: t}
  - {metric: "scores:t_value", label: t_shifted, options: {slope: 0.4}}
