version: 2
title: "Table XV. Statistics of the collections for quantile minimisation"
report: summary
published: table15
draws: authors
data: [bm, bm-small, rvd, cos]
