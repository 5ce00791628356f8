version: 4
title: "Table IV. RVD-like summary statistics"
report: summary
draws: authors
data: [rvd-like]
published: {file: brooks-chinneck/table04.csv, source: "Brooks and Chinneck (2023), Table IV"}
