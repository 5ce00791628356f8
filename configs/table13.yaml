version: 1
title: "Table XIII. Outlier cluster imbalances"
report: imbalance
published: table13
data: [clustered]
notes:
  - A column counts the datasets with that many more clusters on one side of the hyperplane.
