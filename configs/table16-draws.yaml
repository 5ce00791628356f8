version: 4
title: "Table XVI's heuristics, on more draws of BM-small and COS"
extends: table16.yaml
drop: [MIO-BM-1st, MIO-CB-1st, LQS]
data:
  - {collection: bm-small, datasets: 4000}
  - {collection: cos, datasets: 1000}
methods:
  - {method: lqs-sampled, label: LQS, options: {coverage: 0.5, share_subsets: false}, uses_truth: [pick-response]}
notes: [These are our own draws from the paper's recipes.]
published: null
