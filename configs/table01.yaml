version: 1
title: "Table I. BM-like summary statistics"
report: summary
published: table01
data: [bm-like]
