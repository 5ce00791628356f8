version: 4
title: "Table XV. Statistics of the collections for quantile minimisation"
report: summary
draws: authors
data: [bm, bm-small, rvd, cos]
published: {file: brooks-chinneck/table15.csv, source: "Brooks and Chinneck (2023), Table XV"}
