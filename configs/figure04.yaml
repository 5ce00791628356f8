version: 2
title: "Figure 4. LTS* of the best heuristic over LTS* of the least γ"
report: quantile-against-trimmed
published: figure04
draws: authors
data:
  - bm
  - bm-small
  - rvd
  - cos
  - bm-like
  - {collection: rvd-like, size_classes: [1, 2, 3, 4, 5, 6, 7, 8]}
  - olive
methods:
  - method: mio-bm
    label: MIO-BM
    options: {coverage: 0.5, start: cold}
  - method: mio-cb
    label: MIO-CB
    options: {coverage: 0.5, start: cold}
  - method: mio-bm
    label: Alg3-BM/MIO-BM
    options: {coverage: 0.5, start: alg3-bm, start_options: {large_scale: true}}
  - method: mio-cb
    label: Alg3-BM/MIO-CB
    options: {coverage: 0.5, start: alg3-bm, start_options: {large_scale: true}}
  - method: mio-bm
    label: LQS/MIO-BM
    options: {coverage: 0.5, start: lqs-sampled}
  - method: mio-cb
    label: LQS/MIO-CB
    options: {coverage: 0.5, start: lqs-sampled}
  - method: mio-bm
    label: CBq/MIO-BM
    options: {coverage: 0.5, start: cbq}
  - method: mio-cb
    label: CBq/MIO-CB
    options: {coverage: 0.5, start: cbq}
  - {method: alg3-bm, label: Alg3-BM, options: {coverage: 0.5, large_scale: true}}
  - {method: mbareg, uses_truth: [pick-response]}
  - {method: bb, uses_truth: [pick-response]}
  - {method: hbreg, uses_truth: [pick-response]}
  - {method: ols, label: OLS, uses_truth: [pick-response]}
  - {method: lts-sampled, label: LTS, uses_truth: [pick-response, cover-half-inliers]}
  - {method: lqs-sampled, label: LQS, uses_truth: [pick-response, cover-half-inliers]}
  - {method: cb, label: CB}
profiles:
  quick: {datasets: 1, time_limit: 1}
  workstation: {datasets: 6, time_limit: 4}
