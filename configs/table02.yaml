version: 2
title: "Table II. Results for the BM-like datasets"
report: accuracy
published: table02
draws: authors
data: [bm-like]
methods:
  - method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, large_scale: true}
    profiles: {quick: {datasets: 7}}
  - {method: mbareg}
  - {method: bb}
  - {method: hbreg}
  - {method: ols, label: OLS}
  - {method: lts-sampled, label: LTS, uses_truth: [cover-half-inliers]}
  - {method: lqs-sampled, label: LQS, uses_truth: [cover-half-inliers]}
  - {method: cb, label: CBreg}
  - {method: lad, label: LAD}
  - {method: fast-lts, label: FAST-LTS, options: {reweight: true}}
  - {method: fast-s, label: Fast-S}
  - {method: auto}
contests:
  CBreg: [CBreg, Alg3-BM, mbareg, bb, hbreg, OLS, LTS, LQS]
notes:
  - LAD, FAST-LTS (reweighted) and Fast-S are not in the paper's table.
  - Alg3-BM follows Bertsimas and Mazumder's description. The code behind the published row appears to depart from it, so ours can be lower.
