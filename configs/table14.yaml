version: 1
title: "Table XIV. Results for clustered outliers"
report: accuracy
published: table14
data: [clustered]
methods:
  - {method: ols, label: OLS, uses_truth: [pick-response]}
  - {method: pca, label: PCA}
  - {method: cb, label: CBgen}
