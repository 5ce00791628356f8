source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 11
figures:
  mean squared error:
    p = 10, ε = 0: {LP-LTAD at 0: 0.0098, LTED at 0: 0.0099}
    p = 10, ε = 0.2: {LP-LTAD at 0: 0.0109, LTED at 0: 0.0871}
    p = 10, ε = 0.4: {LP-LTAD at 0: 0.0109, LTED at 0: 0.0882}
    p = 20, ε = 0: {LP-LTAD at 0: 0.0104, LTED at 0: 0.0121}
    p = 20, ε = 0.2: {LP-LTAD at 0: 0.0121, LTED at 0: 0.1001}
    p = 20, ε = 0.4: {LP-LTAD at 0: 0.0124, LTED at 0: 0.1012}
causes:
  - panels: [mean squared error]
    rows: ["p = 10, ε = 0", "p = 20, ε = 0"]
    columns: [LTED at 0]
    cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
    shown_by: zioutas/table11
