version: 4
title: "Bertsimas and Mazumder's Figure 4. MIO-BM on Ex-1 and Ex-3, in a box"
report: bounds
data:
  - {collection: bm-2014, size_classes: [1], datasets: 1, label: Ex-1, options: {coverage: 121}}
  - {collection: bm-2014, size_classes: [3], datasets: 1, label: Ex-3, options: {coverage: 301}}
methods:
  - {method: mio-bm, label: cold, options: {start: cold, box: 2, fit_intercept: false}}
  - {method: mio-bm, label: warm, options: {start: alg3-bm, box: 2, fit_intercept: false}}
  - {method: exact-lqs, options: {fit_intercept: false}, profiles: {overnight: {time_limit: 60}}}
profiles:
  quick: {time_limit: 2}
  workstation: {time_limit: 10}
  overnight: {time_limit: 600}
  paper: {time_limit: 7200}
notes:
  - The box has M = 2, about twice the largest coefficient. The paper proves optimality in it, and prints no figures.
  - A cold search's box lies about least squares, and may leave out the optimum. Its bound holds only within that box.
  - exact-lqs has no box, so its bound holds for every hyperplane.
claims_file: claims.yaml
