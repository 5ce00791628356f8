version: 3
title: The two minima of Bertsimas and Mazumder's Ex-3
data: [{collection: bm-2014, label: Ex-3, size_classes: [3], datasets: 20}]
methods: [{method: alg2-bm, options: {coverage: 301, fit_intercept: false}}]
metrics:
  - {metric: "departures:ends_flat", label: first slope near 0 (%)}
  - {metric: "departures:gamma_at_truth", label: γ at the true slopes, options: {first_slope: 1}}
  - {metric: "departures:gamma_at_truth", label: γ with the first at 0, options: {first_slope: 0}}
