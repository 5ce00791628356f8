version: 4
title: "Table X. Unclustered outliers summary statistics"
report: summary
draws: authors
data: [unclustered]
published: {file: brooks-chinneck/table10.csv, source: "Brooks and Chinneck (2023), Table X"}
