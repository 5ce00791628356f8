version: 2
title: "Table X. Unclustered outliers summary statistics"
report: summary
published: table10
draws: authors
data: [unclustered]
