version: 4
title: "Table XVII, reduced. Both models on sizes that SCIP finishes"
report: quantile
data:
  - {collection: bm-small, label: "bm-small, reduced", datasets: 4000, max_rows: 28, max_columns: 4}
methods:
  - method: mio-bm
    label: MIO-BM
    options: {coverage: 0.5, start: cold}
  - method: mio-cb
    label: MIO-CB
    options: {coverage: 0.5, start: cold}
  - method: mio-bm
    label: Alg3-BM/MIO-BM
    options: {coverage: 0.5, start: alg3-bm, start_options: {brooks_chinneck: true}}
  - method: mio-cb
    label: Alg3-BM/MIO-CB
    options: {coverage: 0.5, start: alg3-bm, start_options: {brooks_chinneck: true}}
  - method: mio-bm
    label: LQS/MIO-BM
    options: {coverage: 0.5, start: lqs-sampled}
  - method: mio-cb
    label: LQS/MIO-CB
    options: {coverage: 0.5, start: lqs-sampled}
  - method: mio-bm
    label: CBq/MIO-BM
    options: {coverage: 0.5, start: cbq}
  - method: mio-cb
    label: CBq/MIO-CB
    options: {coverage: 0.5, start: cbq}
  - method: exact-lqs
    options: {coverage: 0.5}
pairs:
  - [MIO-BM, MIO-CB]
  - [Alg3-BM/MIO-BM, Alg3-BM/MIO-CB]
  - [LQS/MIO-BM, LQS/MIO-CB]
  - [CBq/MIO-BM, CBq/MIO-CB]
profiles:
  quick: {datasets: 1, time_limit: 1}
  # A count that no seed changes.
  workstation: {datasets: 20}
notes:
  - These are not the paper's sizes. They are the BM-small datasets of up to 28 rows and 3 predictors among 4,000 of our own draws, since the authors' 100 have too few.
  - q is ⌊m/2⌋. A start's time counts.
claims_file: brooks-chinneck/claims.yaml
