version: 3
title: auto without each of its parts
seed: 1
data:
  - {collection: hazards, datasets: 900}
  - {collection: unclustered, size_classes: [1], datasets: 100}
  - generator: "error_laws:draw"
    label: other laws of errors
    parameters: {rows: 200}
    grid: {law: [t3, lognormal, Cauchy]}
    datasets: 50
methods:
  - method: "auto_parts:fit"
    label: auto
    grid:
      without: [
        nothing, peeling, splits, flattest half, random starts, cb, mixture, crowd weights,
        tight fit, checks, misfit, strays,
        error model, spread, proportional spread, curved surface, one-term curve, doubt, mode's slopes
      ]
metrics: [{metric: inlier-error, limit: 2}, "error_laws:squared_error"]
