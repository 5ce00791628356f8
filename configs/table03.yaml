version: 1
title: "Table III. Results for the NOx datasets"
report: accuracy
published: table03
data: [nox]
methods:
  - {method: ols, label: OLS}
  - {method: cb, label: CBreg}
