version: 3
title: Random subsets in general fits, shared by the responses or drawn anew for each
report: accuracy
draws: authors
data: [clustered]
methods:
  - &mbareg
    method: mbareg
    label: mbareg, shared
    uses_truth: [pick-response-by-inliers]
    max_columns: 80
    min_rows: {per_column: 2, plus: 3}
    repeats: 3
  - {<<: *mbareg, label: "mbareg, new", options: {share_subsets: false}}
  - &lqs
    <<: *mbareg
    method: lqs-sampled
    label: LQS, shared
    uses_truth: [pick-response-by-inliers, cover-half-inliers]
    max_columns: 40
  - {<<: *lqs, label: "LQS, new", options: {share_subsets: false}}
profiles: {quick: {datasets: 8}}
