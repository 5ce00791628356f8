version: 1
title: "Table V. Results for the RVD-like datasets"
report: accuracy
published: table05
data: [rvd-like]
methods:
  - {method: ols, label: OLS}
  - {method: cb, label: CBreg}
