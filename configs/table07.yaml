version: 1
title: "Table VII. R for the Olive datasets"
report: ratios
published: table07
data: [olive]
methods:
  - {method: ols, label: OLS}
  - {method: cb, label: CBreg}
