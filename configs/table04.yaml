version: 2
title: "Table IV. RVD-like summary statistics"
report: summary
published: table04
draws: authors
data: [rvd-like]
