version: 1
title: "Table X. Unclustered outliers summary statistics"
report: summary
published: table10
data: [unclustered]
