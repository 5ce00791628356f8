version: 1
title: "Table VI. Statistics for the Olive datasets"
report: datasets
published: table06
data: [olive]
