version: 1
title: "Table XI. Results for unclustered outliers"
report: accuracy
published: table11
data: [unclustered]
methods:
  - {method: ols, label: OLS, uses_truth: [pick-response]}
  - {method: pca, label: PCA}
  - {method: cb, label: CBgen}
