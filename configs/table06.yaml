version: 4
title: "Table VI. Statistics for the Olive datasets"
report: datasets
data: [olive]
published: {file: brooks-chinneck/table06.csv, source: "Brooks and Chinneck (2023), Table VI and section V-D"}
