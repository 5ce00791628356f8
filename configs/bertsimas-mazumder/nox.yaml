version: 4
title: "Bertsimas and Mazumder's NOx study"
report: relative-accuracy
data:
  - {collection: nox, label: q = 7279, options: {coverage: 7279}}
  - {collection: nox, label: q = 6470, options: {coverage: 6470}}
  - {collection: nox, label: q = 4852, options: {coverage: 4852}}
methods:
  - {method: lqs-sampled, label: LQS}
  - method: alg3-bm
    label: Algorithm 3
    options: &large {start: chebyshev, n_starts: 500, large_scale: true}
  - method: alg3-bm
    label: Algorithm 3, standardised
    options: {<<: *large, standardise: true}
    profiles: {workstation: {datasets: 1}}
  - method: mio-bm
    label: MIO (warm)
    options: {start: alg3-bm, start_options: *large}
    profiles: {workstation: {datasets: 1, time_limit: 20}, paper: {datasets: 1}}
  - method: exact-lqs
    profiles: {quick: {time_limit: 1}, workstation: {datasets: 1, time_limit: 5}, overnight: {datasets: 3}, paper: {datasets: 1}}
  - method: exact-lqs
    label: exact-lqs, 1 s
    profiles: {quick: &second {datasets: 1, time_limit: 1}, workstation: *second, overnight: {time_limit: 1}, paper: *second}
profiles:
  quick: {datasets: 1, time_limit: 2}
  overnight: {time_limit: 60}
  paper: {time_limit: 7200}
notes:
  - The paper has one draw of the contamination. Ten give LQS and Algorithm 3 their intervals.
  - The standardised row is not in the paper. Algorithm 2 there takes its steps on predictors of mean 0 and deviation 1.
claims_file: claims.yaml
published:
  file: nox.csv
  source: Bertsimas and Mazumder (2014), section 5.6
  notes:
    - Published times come from MATLAB and Gurobi on other hardware. They are context only.
  causes:
    - where: {method: [LQS, Algorithm 3]}
      cause: Algorithm 2's fixed step is too coarse for the predictor julday, so Algorithm 3 ends further from the best.
      shown_by: studies/nox-step
