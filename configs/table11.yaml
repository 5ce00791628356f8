version: 4
title: "Table XI. Results for unclustered outliers"
report: accuracy
draws: authors
data: [unclustered]
methods:
  - &alg3
    method: alg3-bm
    label: Alg3-BM
    options: {coverage: 0.5, brooks_chinneck: true}
    profiles: {quick: {datasets: 2}, workstation: {datasets: 48}}
  - &narrow
    method: mbareg
    uses_truth: [pick-response]
    max_columns: 350
    min_rows: &tall {per_column: 2, plus: 3}
    profiles: {quick: {datasets: 8}, workstation: {datasets: 48}}
  - {<<: *narrow, method: bb}
  - {<<: *narrow, method: hbreg}
  - {method: ols, label: OLS, uses_truth: [pick-response]}
  - &sampled
    method: lts-sampled
    label: LTS
    uses_truth: [pick-response, cover-half-inliers]
    max_columns: 150
    min_rows: *tall
    profiles: {quick: {datasets: 16}, workstation: {datasets: 160}}
  - {<<: *sampled, method: lqs-sampled, label: LQS}
  - &theirs
    <<: *narrow
    label: mbareg (authors' rule)
    uses_truth: [pick-response-by-inliers]
  - {<<: *theirs, method: bb, label: bb (authors' rule)}
  - {<<: *theirs, method: hbreg, label: hbreg (authors' rule)}
  - {method: ols, label: OLS (authors' rule), uses_truth: [pick-response-by-inliers]}
  - &theirs_sampled
    <<: *sampled
    label: LTS (authors' rule)
    uses_truth: [pick-response-by-inliers, cover-half-inliers]
  - {<<: *theirs_sampled, method: lqs-sampled, label: LQS (authors' rule)}
  - {method: pca, label: PCA}
  - {method: cb, label: CBgen}
  - {<<: *alg3, label: Alg3-BM (as described), options: {coverage: 0.5, large_scale: true}}
  - {method: auto, profiles: {workstation: {datasets: 48}}}
contests:
  CBgen, by the paper's rule: [CBgen, Alg3-BM, mbareg, bb, hbreg, OLS, LTS, LQS]
  CBgen, by the authors' rule: [CBgen, Alg3-BM, mbareg (authors' rule), bb (authors' rule), hbreg (authors' rule), OLS (authors' rule), LTS (authors' rule), LQS (authors' rule)]
notes:
  - The counts of lowest LTS* are over the datasets that all of those methods were offered.
  - The plain rows pick the response as the paper says, and the others as its code does. The published figures stand beside those. Both pick from the same regressions.
  - The limits on n are the paper's. Its counts of successes are those of the datasets with m ≥ 2n + 3, which mbareg needs, so bb, LTS and LQS are run on those alone.
  - Alg3-BM is the procedure that Brooks and Chinneck ran. The row "as described" follows Bertsimas and Mazumder.
  - The responses share their random subsets. The authors drew new ones for each, which would take many core-hours here.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/table11.csv
  source: Brooks and Chinneck (2023), Table XI and section VI-B
  notes:
    - The paper labels its CBgen row CBreg, and gives PCA and the stages in its text.
    - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
  causes:
    - where: {method: [LTS (authors' rule), LQS (authors' rule)]}
      cause: Probably because our responses share their subsets. On small clustered datasets, new ones lower geo(R) by more than this.
      shown_by: studies/subsets
