version: 1
title: "Table IV. RVD-like summary statistics"
report: summary
published: table04
data: [rvd-like]
