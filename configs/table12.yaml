version: 2
title: "Table XII. Clustered outliers summary statistics"
report: summary
published: table12
draws: authors
data: [clustered]
