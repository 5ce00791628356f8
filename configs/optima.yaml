version: 4
title: "The heuristics of Table XVI beside the proved optimum"
report: quantile
draws: authors
data:
  - {collection: bm, profiles: {workstation: {datasets: 7}}}
  - {collection: bm-small, profiles: {workstation: {time_limit: 60}}}
  - {collection: rvd, profiles: {workstation: {datasets: 30}}}
  - {collection: cos, profiles: {workstation: {time_limit: 1}}}
  - {collection: bm-like, profiles: {workstation: {datasets: 7}}}
  - {collection: rvd-like, size_classes: [1, 2, 3, 4, 5, 6, 7, 8], profiles: {workstation: {datasets: 32}}}
  - {collection: olive, profiles: {workstation: {time_limit: 10}}}
methods:
  - method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, brooks_chinneck: true}
    profiles: &heuristic {workstation: {time_limit: 60}}
  - {method: alg3-bm, label: Alg3-BM (as described), options: {coverage: 0.5, large_scale: true}, profiles: *heuristic}
  - {method: lqs-sampled, label: LQS, options: {coverage: 0.5, share_subsets: false}, uses_truth: [pick-response], profiles: *heuristic}
  - {method: cbq, label: CBq, options: {coverage: 0.5}, profiles: *heuristic}
  - {method: exact-lqs, options: {coverage: 0.5}}
profiles:
  quick: {datasets: 2, time_limit: 0.5}
  workstation: {time_limit: 3}
notes:
  - q is ⌊m/2⌋. In general fits γ is algebraic. The searches are those of Figure 4.
published:
  file: brooks-chinneck/optima.csv
  source: Brooks and Chinneck (2023), Table XVII
  compared: false
  notes:
    - Beside exact-lqs stands the most optima that any of the paper's searches proved, in an hour of Gurobi a dataset.
