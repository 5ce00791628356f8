version: 4
title: "Table VII. R for the Olive datasets"
report: ratios
data: [olive]
methods:
  - &alg3
    method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, brooks_chinneck: true}
  - &random
    method: mbareg
    repeats: 200
    profiles: {quick: {repeats: 20}}
  - {method: bb}
  - {<<: *random, method: hbreg}
  - {method: ols, label: OLS}
  - {<<: *random, method: lts-sampled, label: LTS, uses_truth: [cover-half-inliers]}
  - {<<: *random, method: lqs-sampled, label: LQS, uses_truth: [cover-half-inliers]}
  - {method: cb, label: CBreg}
  - {<<: *alg3, label: Alg3-BM (as described), options: {coverage: 0.5, large_scale: true}}
  - {method: lad, label: LAD}
  - {method: fast-lts, label: FAST-LTS, options: {reweight: true}}
  - {method: fast-s, label: Fast-S}
  - {method: auto}
  - method: exact-lts
    profiles: {quick: {time_limit: 0.5}, workstation: {time_limit: 5}}
notes:
  - LAD, FAST-LTS (reweighted) and Fast-S are not in the paper's table.
  - Alg3-BM is the procedure that Brooks and Chinneck ran. The row "as described" follows Bertsimas and Mazumder.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/table07.csv
  source: Brooks and Chinneck (2023), Table VII
  causes:
    - where: {method: Alg3-BM}
      cause: On wood alone the last linear program has many optima, and the solver picks one.
      shown_by: studies/floor
