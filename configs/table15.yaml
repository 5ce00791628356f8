version: 1
title: "Table XV. Statistics of the collections for quantile minimisation"
report: summary
published: table15
data: [bm, bm-small, rvd, cos]
