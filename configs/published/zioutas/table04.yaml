source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 4
figures:
  mean squared error:
    p = 1, ε = 0: {LP-LTAD at 0: 0.0001, LTED at 0: 0.0007}
    p = 1, ε = 0.2: {LP-LTAD at 0: 0.0006, LTED at 0: 0.0012}
    p = 1, ε = 0.4: {LP-LTAD at 0: 0.0039, LTED at 0: 0.0071}
    p = 2, ε = 0: {LP-LTAD at 0: 0.0009, LTED at 0: 0.0013}
    p = 2, ε = 0.2: {LP-LTAD at 0: 0.0244, LTED at 0: 0.0295}
    p = 2, ε = 0.4: {LP-LTAD at 0: 0.0281, LTED at 0: 0.0314}
    p = 3, ε = 0: {LP-LTAD at 0: 0.0017, LTED at 0: 0.0020}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.0101, LTED at 0: 0.0791}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.0105, LTED at 0: 0.0834}
causes:
  - panels: [mean squared error]
    rows: ["p = 1, ε = 0", "p = 2, ε = 0", "p = 3, ε = 0"]
    columns: [LTED at 0]
    cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
    shown_by: zioutas/table04
  - rows: ["p = 3, ε = 0.4"]
    columns: [LTED at 0]
    cause: LTED's objective is lower on the tight cluster of outliers than on the inliers.
    shown_by: studies/lted-cluster
