version: 4
title: "Table XVI. Heuristic minimisation of the quantile error"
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
  - &first
    method: mio-bm
    label: MIO-BM-1st
    options: {coverage: 0.5, first_solution: true}
    profiles:
      quick: {datasets: 1, time_limit: 2}
      workstation: {datasets: 6, time_limit: 4}
  - {<<: *first, method: mio-cb, label: MIO-CB-1st}
  - {method: alg3-bm, label: Alg3-BM, options: {coverage: 0.5, brooks_chinneck: true}}
  - method: lqs-sampled
    label: LQS
    options: {coverage: 0.5, share_subsets: false}
    uses_truth: [pick-response]
    profiles: {workstation: {repeats: 5}, paper: {repeats: 5}}
  - {method: cbq, label: CBq, options: {coverage: 0.5}}
profiles:
  quick: {datasets: 8}
notes:
  - A first solution depends on the solver's own heuristics. The paper used Gurobi 9.1.
  - q is ⌊m/2⌋. In general fits γ is algebraic, |n + x·β|.
  - Alg3-BM is the procedure that Brooks and Chinneck ran. The config optima also has the one that Bertsimas and Mazumder describe.
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/table16.csv
  source: Brooks and Chinneck (2023), Table XVI
  notes:
    - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
  causes:
    - where: {data: [bm, rvd, bm-like, rvd-like, olive], method: Alg3-BM}
      cause: On some datasets the last linear program has many optima, and the solver picks one.
      shown_by: studies/floor
