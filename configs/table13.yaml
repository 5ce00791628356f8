version: 4
title: "Table XIII. Outlier cluster imbalances"
report: imbalance
draws: authors
data: [clustered]
notes:
  - A column counts the datasets with that many more clusters on one side of the hyperplane.
published:
  file: brooks-chinneck/table13.csv
  source: Brooks and Chinneck (2023), Table XIII
  notes:
    - The published counts are of 1,000 datasets.
