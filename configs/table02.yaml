version: 1
title: "Table II. Results for the BM-like datasets"
report: accuracy
published: table02
data: [bm-like]
methods:
  - {method: ols, label: OLS}
  - {method: cb, label: CBreg}
