version: 1
title: "Table XIV. Results for clustered outliers"
report: accuracy
published: table14
data: [clustered]
methods:
  - method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, large_scale: true}
    profiles: {quick: {datasets: 2}, workstation: {datasets: 16}}
  - &narrow
    method: mbareg
    uses_truth: [pick-response]
    max_columns: 350
    profiles: {quick: {datasets: 8}, workstation: {datasets: 160}}
  - {<<: *narrow, method: bb}
  - {<<: *narrow, method: hbreg}
  - {method: ols, label: OLS, uses_truth: [pick-response]}
  - &sampled
    method: lts-sampled
    label: LTS
    uses_truth: [pick-response, cover-half-inliers]
    max_columns: 150
    profiles: {quick: {datasets: 16}}
  - {<<: *sampled, method: lqs-sampled, label: LQS}
  - {method: pca, label: PCA}
  - {method: cb, label: CBgen}
  - {method: auto}
notes:
  - The limits on n are the paper's. Its counts of successes also leave out crashes.
  - Alg3-BM follows Bertsimas and Mazumder's description. The code behind the published row appears to depart from it, so ours can be lower.
