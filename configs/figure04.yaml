version: 4
title: "Figure 4. LTS* of the best heuristic over LTS* of the least γ"
report: quantile-against-trimmed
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
  - {method: exact-lqs, options: {coverage: 0.5}}
  - method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, brooks_chinneck: true}
    profiles: &heuristic {workstation: {time_limit: 60}}
  - {method: mbareg, uses_truth: [pick-response], profiles: *heuristic}
  - {method: bb, uses_truth: [pick-response], profiles: *heuristic}
  - {method: hbreg, uses_truth: [pick-response], profiles: *heuristic}
  - {method: ols, label: OLS, uses_truth: [pick-response], profiles: *heuristic}
  - {method: lts-sampled, label: LTS, uses_truth: [pick-response, cover-half-inliers], profiles: *heuristic}
  - {method: lqs-sampled, label: LQS, uses_truth: [pick-response, cover-half-inliers], profiles: *heuristic}
  - {method: cb, label: CB, profiles: *heuristic}
profiles:
  quick: {datasets: 2, time_limit: 0.5}
  workstation: {time_limit: 3}
notes:
  - The least γ comes from exact-lqs, where the paper took the least of its eight mixed-integer searches.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/figure04.csv
  source: Brooks and Chinneck (2023), Figure 4 and section IX
  notes:
    - The paper finds the heuristics lower up to an outlier fraction of about 0.35, and mixed beyond.
