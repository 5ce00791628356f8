version: 3
title: Clean but not ideal data of fifteen kinds, and their twins with gross errors
seed: 6  # Seeds 0 to 5 helped to design auto.
data:
  - {collection: ordinary, datasets: 3000}
  - {collection: ordinary-spoilt, datasets: 3000}
methods: [auto, ols]
metrics:
  - {metric: "ordinary:covered", label: covered (%), best: high}
  - {metric: "ordinary:flagged", label: clean rows flagged (%)}
  - "ordinary:squared_error"
  - {metric: "ordinary:width", ratio: true}
