version: 2
title: "Table I. BM-like summary statistics"
report: summary
published: table01
draws: authors
data: [bm-like]
