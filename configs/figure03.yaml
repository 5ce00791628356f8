version: 2
title: "Figure 3. CBgen solution time against matrix size"
report: time-against-size
published: figure03
draws: authors
data: [clustered]
methods:
  - {method: cb, label: CBgen}
