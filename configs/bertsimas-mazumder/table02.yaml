version: 4
title: "Bertsimas and Mazumder's Table 2. Heuristics and MIO on moderate sizes"
report: relative-accuracy
data:
  - {collection: bm-2014, size_classes: [1], datasets: 20, label: Ex-1}
  - {collection: bm-2014, size_classes: [2], datasets: 20, label: Ex-2}
  - {collection: bm-2014, size_classes: [3], datasets: 20, label: Ex-3}
  - {collection: bm-2014, size_classes: [4], datasets: 20, label: Ex-4}
methods:
  - method: lqs-sampled
    label: LQS
    profiles: &heuristic {workstation: {datasets: 20, time_limit: 60}, overnight: {datasets: 20}}
    options: {fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: alg3-bm
    label: Algorithm 3
    profiles: *heuristic
    options: {start: lad, fit_intercept: false, large_scale: false}
    uses_truth: [cover-inliers]
  - method: mio-bm
    label: MIO (cold)
    options: {start: cold, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: mio-bm
    label: MIO (warm)
    options: {start: alg3-bm, start_options: {large_scale: false}, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: exact-lqs
    options: {fit_intercept: false}
    uses_truth: [cover-inliers]
    profiles: {quick: {time_limit: 1}}
  - {method: exact-lqs, label: "exact-lqs, 1 s", options: {fit_intercept: false}, uses_truth: [cover-inliers], profiles: {quick: &second {time_limit: 1}, workstation: *second, overnight: *second, paper: *second}}
pairs: [[MIO (cold), MIO (warm)]]
profiles:
  quick: {datasets: 1, time_limit: 2}
  workstation: {datasets: 3, time_limit: 5}
  overnight: {datasets: 10, time_limit: 60}
  paper: {time_limit: 330}
notes:
  - The warm search's time includes Algorithm 3's. The published times leave that out.
claims_file: claims.yaml
published:
  file: table02.csv
  source: Bertsimas and Mazumder (2014), Table 2
  notes:
    - Published times come from MATLAB and Gurobi on other hardware. They are context only.
