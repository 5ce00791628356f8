version: 4
report: quantile
solver: scip
data: [{collection: bm-small, draws: authors, max_rows: 30, max_columns: 6}]
methods:
  - {method: lqs-sampled, profiles: {paper: {repeats: 3}}}
  - cbq
  - exact-lqs
