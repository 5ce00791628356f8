version: 2
title: "Table VIII. Inliers and outliers that CBreg flags as outliers"
report: flagged
published: table08
draws: authors
data: [bm-like, nox, rvd-like, olive]
methods:
  - {method: cb, label: CBreg}
