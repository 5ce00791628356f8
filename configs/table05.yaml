version: 4
title: "Table V. Results for the RVD-like datasets"
report: accuracy
draws: authors
data: [rvd-like]
methods:
  - &alg3
    method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, brooks_chinneck: true}
    profiles: {quick: {datasets: 8}}
  - &random
    method: mbareg
    repeats: 10
    profiles: {quick: {repeats: 1}}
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
contests:
  CBreg: [CBreg, Alg3-BM, mbareg, bb, hbreg, OLS, LTS, LQS]
notes:
  - LAD, FAST-LTS (reweighted) and Fast-S are not in the paper's table.
  - Alg3-BM is the procedure that Brooks and Chinneck ran. The row "as described" follows Bertsimas and Mazumder.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/table05.csv
  source: Brooks and Chinneck (2023), Table V
  notes:
    - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
  causes:
    - where: {method: Alg3-BM}
      cause: On some datasets the last linear program has many optima, and the solver picks one.
      shown_by: studies/floor
