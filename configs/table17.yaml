version: 4
title: "Table XVII. Mixed-integer minimisation of the quantile error"
report: quantile
draws: authors
data:
  - bm
  - bm-small
  - rvd
  - cos
  - bm-like
  - {collection: rvd-like, size_classes: [1, 2, 3, 4, 5, 6, 7, 8]}
  - olive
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
  - {method: exact-lqs, label: "exact-lqs, 1 s", options: {coverage: 0.5}, profiles: {quick: &second {time_limit: 1}, workstation: *second, overnight: *second, paper: *second}}
pairs:
  - [MIO-BM, MIO-CB]
  - [Alg3-BM/MIO-BM, Alg3-BM/MIO-CB]
  - [LQS/MIO-BM, LQS/MIO-CB]
  - [CBq/MIO-BM, CBq/MIO-CB]
profiles:
  quick: {datasets: 1, time_limit: 1}
  workstation: {datasets: 2, time_limit: 2}
  overnight: {datasets: 10, time_limit: 60}
notes:
  - q is ⌊m/2⌋. A start's time counts against the limit. In general fits γ is algebraic.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/table17.csv
  source: Brooks and Chinneck (2023), Table XVII and section VIII-B
  notes:
    - The published figures come from Gurobi 9.1 with an hour a fit, on other hardware.
    - Published times are converted from hours.
    - Those at one minute are Gurobi's too, where ours are the solver's that is named below. They are the products of the paper's Tables XVII and XVIII, over the lowest in each collection. For the starts from Alg3-BM, Table XVIII leaves out 15 large datasets.
