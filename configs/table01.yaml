version: 4
title: "Table I. BM-like summary statistics"
report: summary
draws: authors
data: [bm-like]
published: {file: brooks-chinneck/table01.csv, source: "Brooks and Chinneck (2023), Table I"}
