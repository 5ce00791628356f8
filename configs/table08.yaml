version: 4
title: "Table VIII. Inliers and outliers that CBreg flags as outliers"
report: flagged
draws: authors
data: [bm-like, nox, rvd-like, olive]
methods:
  - {method: cb, label: CBreg}
claims_file: brooks-chinneck/claims.yaml
published: {file: brooks-chinneck/table08.csv, source: "Brooks and Chinneck (2023), Table VIII"}
