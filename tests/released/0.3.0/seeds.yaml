version: 3
report: accuracy
data: [{collection: cos, datasets: 12}]
methods:
  - {method: mbareg, min_rows: {per_column: 2, plus: 3}, profiles: {paper: {repeats: 3}}}
  - {method: ols, uses_truth: [pick-response-by-inliers]}
