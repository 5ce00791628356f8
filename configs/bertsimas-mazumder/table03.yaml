version: 4
title: "Bertsimas and Mazumder's Table 3. Heuristics and MIO on large sizes"
report: relative-accuracy
data:
  - {collection: bm-2014, size_classes: [5], datasets: 20, label: Ex-5}
  - {collection: bm-2014, size_classes: [6], datasets: 20, label: Ex-6}
  - {collection: bm-2014, size_classes: [7], datasets: 20, label: Ex-7}
methods:
  - method: lqs-sampled
    label: LQS
    profiles: &heuristic {workstation: {datasets: 10, time_limit: 60}, overnight: {datasets: 20}}
    options: {fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: alg3-bm
    label: Algorithm 3
    profiles: *heuristic
    options: {start: lad, fit_intercept: false, large_scale: true}
    uses_truth: [cover-inliers]
  - method: mio-bm
    label: MIO (cold)
    options: {start: cold, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: mio-bm
    label: MIO (warm)
    options: {start: alg3-bm, start_options: {large_scale: true}, fit_intercept: false}
    uses_truth: [cover-inliers]
  - {method: exact-lqs, options: {fit_intercept: false}, uses_truth: [cover-inliers], profiles: {quick: {time_limit: 1}}}
  - {method: exact-lqs, label: "exact-lqs, 1 s", options: {fit_intercept: false}, uses_truth: [cover-inliers], profiles: {quick: &second {time_limit: 1}, workstation: *second, overnight: *second, paper: *second}}
profiles:
  quick: {datasets: 1, time_limit: 3}
  workstation: {datasets: 1, time_limit: 10}
  overnight: {datasets: 3, time_limit: 60}
  paper: {time_limit: 1100}
notes:
  - The warm search's time includes Algorithm 3's. The published times leave that out.
claims_file: claims.yaml
published:
  file: table03.csv
  source: Bertsimas and Mazumder (2014), Table 3
  notes:
    - Published times come from MATLAB and Gurobi on other hardware. They are context only.
