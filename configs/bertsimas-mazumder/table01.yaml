version: 4
title: "Bertsimas and Mazumder's Table 1. Algorithms 1 to 3 from two kinds of start"
report: relative-accuracy
data:
  - {collection: bm-2014, size_classes: [1], datasets: 20, label: Ex-1}
  - {collection: bm-2014, size_classes: [2], datasets: 20, label: Ex-2}
  - {collection: bm-2014, size_classes: [3], datasets: 20, label: Ex-3}
  - {collection: bm-2014, size_classes: [4], datasets: 20, label: Ex-4}
methods:
  - method: alg1-bm
    label: Algorithm 1 (LAD)
    options: {start: lad, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: alg1-bm
    label: Algorithm 1 (Cheb)
    options: {start: chebyshev, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: alg2-bm
    label: Algorithm 2 (LAD)
    options: {start: lad, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: alg2-bm
    label: Algorithm 2 (Cheb)
    options: {start: chebyshev, fit_intercept: false}
    uses_truth: [cover-inliers]
  - method: alg3-bm
    label: Algorithm 3 (LAD)
    options: {start: lad, fit_intercept: false, large_scale: false}
    uses_truth: [cover-inliers]
  - method: alg3-bm
    label: Algorithm 3 (Cheb)
    options: {start: chebyshev, fit_intercept: false, large_scale: false}
    uses_truth: [cover-inliers]
profiles:
  quick: {datasets: 1, time_limit: 2}
claims_file: claims.yaml
published:
  file: table01.csv
  source: Bertsimas and Mazumder (2014), Table 1
  notes:
    - Published times come from MATLAB on other hardware. They are context, not a comparison.
  causes:
    - where: {data: Ex-3}
      cause: Ex-3 has two minima, and the variants end in different ones.
      shown_by: studies/two-minima
