version: 4
title: "Table XVIII. γ at a sixtieth of the time limit, over γ at the end"
report: early-stop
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
profiles:
  quick: {datasets: 1, time_limit: 1}
  workstation: {datasets: 2, time_limit: 2}
  overnight: {datasets: 10, time_limit: 60}
notes:
  - These are the searches of Table XVII. One with no incumbent by then is not compared.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/table18.csv
  source: Brooks and Chinneck (2023), Table XVIII
  notes:
    - The published figures come from Gurobi 9.1 with an hour a fit, on other hardware.
