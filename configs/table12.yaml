version: 1
title: "Table XII. Clustered outliers summary statistics"
report: summary
published: table12
data: [clustered]
