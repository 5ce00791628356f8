version: 3
title: The step of Bertsimas and Mazumder's Algorithm 2 on NOx
data: [{collection: nox, datasets: 1}]
methods:
  - {method: alg2-bm, options: {coverage: 7279, start: chebyshev}, grid: {standardise: [false, true]}}
metrics:
  - {metric: "departures:improved_starts", label: improved starts (%), best: high}
  - "departures:step_length"
