version: 2
title: "Table XIII. Outlier cluster imbalances"
report: imbalance
published: table13
draws: authors
data: [clustered]
notes:
  - A column counts the datasets with that many more clusters on one side of the hyperplane.
