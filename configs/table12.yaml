version: 4
title: "Table XII. Clustered outliers summary statistics"
report: summary
draws: authors
data: [clustered]
published:
  file: brooks-chinneck/table12.csv
  source: Brooks and Chinneck (2023), Table XII
  notes:
    - pts/clust is m over the number of clusters, which is what the published figures show.
