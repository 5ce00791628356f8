version: 4
title: "Koller and Stahel (2011): Wald tests in small samples"
data:
  - generator: "design:draw"
    label: no effect
    grid: {rows: [25, 50, 100], ratio: [0.05, 0.1, 0.2, 0.333, 0.5], law: [normal, t3]}
    datasets: 1000
    options: {fit_intercept: false}
methods:
  - {r: models.R, label: OLS, options: {robust: false}}
  - {r: models.R, label: MM}
  - {r: models.R, label: SMDM, options: {setting: KS2011}}
  - {method: mm, profiles: &fewer {workstation: {datasets: 250}}}
  - {method: auto, profiles: *fewer}
baseline: OLS
metrics:
  - {metric: "scores:rejects", label: level, target: 0.05}
  - {metric: "scores:loss", label: loss, shown: false}
  - {metric: "scores:sigma", label: sigma, ratio: true, shown: false}
  - {metric: "scores:t_value", label: t, shown: false}
  - {metric: "scores:t_value", label: t_shifted, options: {slope: 0.4}, shown: false}
summaries:
  - {summary: trimmed-mean, of: sigma, label: scale, target: 1}
  - {summary: "summaries:efficiency", best: high}
  - {summary: "summaries:power", best: high}
math: {ratio: $p/n$, rows: $n$, scale: 'scale $\hat\sigma$'}
published:
  file: figures.csv
  source: Koller and Stahel (2011)
  datasets: 1000
  causes:
    - where: {law: t3}
      cause: The stored figures probably pair these errors with predictors of other laws, since the
        vignette's loop can keep an earlier law's designs. We have not rerun it.
claims:
  - {claim: With many predictors MM's scale is too small, of: scale, method: MM,
     where: {law: normal, ratio: [0.333, 0.5]}, under: 0.9}
  - {claim: MM's test then rejects too often, of: level, method: MM,
     where: {ratio: [0.333, 0.5]}, over: 0.05}
  - {claim: MM's level rises with the share of predictors, check: "summaries:rise_in_level", over: 0}
  - {claim: MM loses efficiency, of: efficiency, method: MM,
     where: {law: normal, ratio: 0.5}, under: 0.9}
  - {claim: SMDM's scale is within 10% of the true one, of: scale, method: SMDM,
     where: {law: normal}, over: 0.9, under: 1.1}
  - {claim: SMDM's level stays under twice the nominal one, of: level, method: SMDM, under: 0.1}
  - {claim: SMDM keeps its efficiency, of: efficiency, method: SMDM, where: {law: normal}, over: 0.9}
