version: 1
title: "Robustness study. Every method at its defaults, on data that break some"
report: robustness
data:
  - {collection: stress, size_classes: [1], label: "BM type B, 2001 × 20, 40%"}
  - {collection: stress, size_classes: [2], label: "BM type B, 201 × 10, 45%"}
  - {collection: stress, size_classes: [3], label: "BM type B, 50 × 7, 35%"}
  - collection: stress
    size_classes: [4]
    label: "BM type B, 1000 × 100, 20%"
    profiles: {quick: {datasets: 1, time_limit: 1}}
  - {collection: stress, size_classes: [5], label: "RVD, 500 × 4, 40%"}
  - {collection: stress, size_classes: [6], label: "Rare levels, 400 × 10, 20%"}
  - {collection: stress, size_classes: [7], label: "VS shift, 200 × 7, 30%"}
  - {collection: stress, size_classes: [8], label: "VS point mass, 200 × 7, 30%"}
  - {collection: stress, size_classes: [9], label: "Clean, 200 × 7"}
methods:
  - {method: auto}
  - {method: cb, label: CBreg}
  - {method: fast-lts, label: FAST-LTS, options: {reweight: true}}
  - {method: fast-s, label: Fast-S}
  - {method: fast-rcs, label: FastRCS, max_columns: 11}
  - {method: ols, label: OLS}
profiles:
  quick: {datasets: 3, time_limit: 1}
notes:
  - The inlier-error ratio is a fit's squared error on the true inliers over that of least squares on them alone. 1 is perfect. Ratios are geometric means.
  - Sizes are rows × predictors, with the share of outliers. The VS families have dx = 8 and ν = 5.
