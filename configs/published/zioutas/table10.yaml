source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 10
figures:
  mean squared error:
    p = 1, ε = 0: {LP-LTAD at 0: 0.0001, LTED at 0: 0.0001}
    p = 1, ε = 0.2: {LP-LTAD at 0: 0.0002, LTED at 0: 0.0236}
    p = 1, ε = 0.4: {LP-LTAD at 0: 0.0009, LTED at 0: 0.1123}
    p = 3, ε = 0: {LP-LTAD at 0: 0.0009, LTED at 0: 0.0094}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.0315, LTED at 0: 0.2012}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.0318, LTED at 0: 0.2094}
    p = 5, ε = 0: {LP-LTAD at 0: 0.0009, LTED at 0: 0.0601}
    p = 5, ε = 0.2: {LP-LTAD at 0: 0.0517, LTED at 0: 0.2151}
    p = 5, ε = 0.4: {LP-LTAD at 0: 0.0518, LTED at 0: 0.2204}
causes:
  - panels: [mean squared error]
    rows: ["p = 1, ε = 0", "p = 3, ε = 0"]
    columns: [LTED at 0]
    cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
    shown_by: zioutas/table10
